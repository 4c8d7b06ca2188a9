install_data('card-profile.schema.json', install_dir: pkgdatadir / 'schema')
