# The pins of sagitta_top that both models of the Digilent Zybo Z7 share; docs/deployment.md has the wiring.

# The converter, on JD. Pin 2 stays free, since it is coupled to SCLK.
set_property -dict {PACKAGE_PIN T14 IOSTANDARD LVCMOS33} [get_ports {adc_sclk_o}] ;# JD1
set_property -dict {PACKAGE_PIN P14 IOSTANDARD LVCMOS33} [get_ports {adc_cs_no}] ;# JD3
set_property -dict {PACKAGE_PIN R14 IOSTANDARD LVCMOS33} [get_ports {adc_sdi_o}] ;# JD4
set_property -dict {PACKAGE_PIN U14 IOSTANDARD LVCMOS33} [get_ports {adc_dout_i}] ;# JD7
set_property -dict {PACKAGE_PIN U15 IOSTANDARD LVCMOS33} [get_ports {adc_busy_i}] ;# JD8
set_property -dict {PACKAGE_PIN V17 IOSTANDARD LVCMOS33} [get_ports {adc_convst_o}] ;# JD9
set_property -dict {PACKAGE_PIN V18 IOSTANDARD LVCMOS33} [get_ports {adc_reset_o}] ;# JD10

# Digital inputs 1 to 8.
set_property -dict {PACKAGE_PIN V15 IOSTANDARD LVCMOS33} [get_ports {inputs_i[0]}] ;# JC1
set_property -dict {PACKAGE_PIN W15 IOSTANDARD LVCMOS33} [get_ports {inputs_i[1]}] ;# JC2
set_property -dict {PACKAGE_PIN T11 IOSTANDARD LVCMOS33} [get_ports {inputs_i[2]}] ;# JC3
set_property -dict {PACKAGE_PIN T10 IOSTANDARD LVCMOS33} [get_ports {inputs_i[3]}] ;# JC4
set_property -dict {PACKAGE_PIN W14 IOSTANDARD LVCMOS33} [get_ports {inputs_i[4]}] ;# JC7
set_property -dict {PACKAGE_PIN Y14 IOSTANDARD LVCMOS33} [get_ports {inputs_i[5]}] ;# JC8
set_property -dict {PACKAGE_PIN T12 IOSTANDARD LVCMOS33} [get_ports {inputs_i[6]}] ;# JC9
set_property -dict {PACKAGE_PIN U12 IOSTANDARD LVCMOS33} [get_ports {inputs_i[7]}] ;# JC10

# The pulse per second, the alarm relay, and a lamp.
set_property -dict {PACKAGE_PIN V12 IOSTANDARD LVCMOS33} [get_ports {pps_i}] ;# JE1
set_property -dict {PACKAGE_PIN W16 IOSTANDARD LVCMOS33} [get_ports {healthy_o}] ;# JE2
set_property -dict {PACKAGE_PIN M14 IOSTANDARD LVCMOS33} [get_ports {measuring_o}] ;# LD0

# A missing converter must give neither BUSY nor zeros, which would pass the CRC.
set_property PULLTYPE PULLUP [get_ports {adc_dout_i}]
set_property PULLTYPE PULLDOWN [get_ports {adc_busy_i pps_i inputs_i[*]}]
