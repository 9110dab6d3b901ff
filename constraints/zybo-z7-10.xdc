# The pins on a Zybo Z7-10 that zybo-z7.xdc leaves out. It has no JB, so that plug goes into JA.

# Digital inputs 9 to 12.
set_property -dict {PACKAGE_PIN N15 IOSTANDARD LVCMOS33} [get_ports {inputs_i[8]}] ;# JA1
set_property -dict {PACKAGE_PIN L14 IOSTANDARD LVCMOS33} [get_ports {inputs_i[9]}] ;# JA2
set_property -dict {PACKAGE_PIN K16 IOSTANDARD LVCMOS33} [get_ports {inputs_i[10]}] ;# JA3
set_property -dict {PACKAGE_PIN K14 IOSTANDARD LVCMOS33} [get_ports {inputs_i[11]}] ;# JA4

# Digital outputs 1 to 4.
set_property -dict {PACKAGE_PIN N16 IOSTANDARD LVCMOS33} [get_ports {outputs_o[0]}] ;# JA7
set_property -dict {PACKAGE_PIN L15 IOSTANDARD LVCMOS33} [get_ports {outputs_o[1]}] ;# JA8
set_property -dict {PACKAGE_PIN J16 IOSTANDARD LVCMOS33} [get_ports {outputs_o[2]}] ;# JA9
set_property -dict {PACKAGE_PIN J14 IOSTANDARD LVCMOS33} [get_ports {outputs_o[3]}] ;# JA10
