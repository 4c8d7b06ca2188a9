foreach page : ['prosectl.1', 'prosed.conf.5', 'prosed.8']
  install_man(configure_file(input: page + '.in', output: page, configuration: install_paths))
endforeach
