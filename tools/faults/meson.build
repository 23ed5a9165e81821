tool_sources += files('campaign.c', 'driver.c', 'edit.c', 'fault.c', 'peers.c', 'score.c', 'table.c')
