install_subdir('faults', install_dir: data_dir)
install_subdir('lists', install_dir: data_dir)
