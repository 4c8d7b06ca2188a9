install_data(
  ['prosectl.bash', 'prosed.bash'],
  rename: ['prosectl', 'prosed'],
  install_dir: datadir / 'bash-completion/completions',
)
