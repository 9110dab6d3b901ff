# The pins on a Zybo Z7-20 that zybo-z7.xdc leaves out.

# Digital inputs 9 to 12.
set_property -dict {PACKAGE_PIN V8  IOSTANDARD LVCMOS33} [get_ports {inputs_i[8]}] ;# JB1
set_property -dict {PACKAGE_PIN W8  IOSTANDARD LVCMOS33} [get_ports {inputs_i[9]}] ;# JB2
set_property -dict {PACKAGE_PIN U7  IOSTANDARD LVCMOS33} [get_ports {inputs_i[10]}] ;# JB3
set_property -dict {PACKAGE_PIN V7  IOSTANDARD LVCMOS33} [get_ports {inputs_i[11]}] ;# JB4

# Digital outputs 1 to 4.
set_property -dict {PACKAGE_PIN Y7  IOSTANDARD LVCMOS33} [get_ports {outputs_o[0]}] ;# JB7
set_property -dict {PACKAGE_PIN Y6  IOSTANDARD LVCMOS33} [get_ports {outputs_o[1]}] ;# JB8
set_property -dict {PACKAGE_PIN V6  IOSTANDARD LVCMOS33} [get_ports {outputs_o[2]}] ;# JB9
set_property -dict {PACKAGE_PIN W6  IOSTANDARD LVCMOS33} [get_ports {outputs_o[3]}] ;# JB10
