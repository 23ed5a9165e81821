foreach part : ['faults', 'lists', 'timing']
	if fs.is_dir(part)
		install_subdir(part, install_dir: data_dir)
	endif
endforeach
