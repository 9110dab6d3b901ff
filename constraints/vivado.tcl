# From sources to build/vivado/sagitta.bit and sagitta.xsa, for the Zybo Z7. It has never been
# run in Vivado. It needs Digilent's board files, and the generated sources:
#
#   tools/prepare cosim sagitta_abi_files sagitta_kernels_sv
#   vivado -mode batch -source constraints/vivado.tcl [-tclargs [z7-10] [vitis]]
#
# The board is the Z7-20 unless "z7-10" is given. With "vitis", the kernels are those of
# hls/vitis_hls.tcl.

set root [file normalize [file join [file dirname [info script]] ..]]
set out $root/build/vivado

foreach argument $argv {
  if {$argument ni {z7-10 z7-20 vitis}} {
    error "unknown argument '$argument': give z7-10, z7-20 or vitis"
  }
}
set model [expr {"z7-10" in $argv ? 10 : 20}]

proc design_sources {root from_vitis} {
  set list [open $root/build/generated/design.txt]
  set sources [split [string trim [read $list]] "\n"]
  close $list
  if {$from_vitis} {
    set sources [lsearch -all -inline -not $sources */kernel_*.sv]
    lappend sources {*}[glob $root/build/vitis/kernel_*/zynq/syn/verilog/*]
  }
  return $sources
}

proc add_processor {} {
  set ps [create_bd_cell -type ip -vlnv xilinx.com:ip:processing_system7 ps]
  apply_bd_automation -rule xilinx.com:bd_rule:processing_system7 \
    -config {make_external "FIXED_IO, DDR" apply_board_preset 1} $ps
  set_property -dict {
    CONFIG.PCW_FPGA0_PERIPHERAL_FREQMHZ 100
    CONFIG.PCW_USE_M_AXI_GP0 1
    CONFIG.PCW_USE_S_AXI_HP0 1
    CONFIG.PCW_S_AXI_HP0_DATA_WIDTH 32
    CONFIG.PCW_USE_FABRIC_INTERRUPT 1
    CONFIG.PCW_IRQ_F2P_INTR 1
  } $ps
}

proc connect {source args} {
  foreach sink $args {
    connect_bd_net [get_bd_pins $source] [get_bd_pins $sink]
  }
}

proc connect_bus {master slave} {
  connect_bd_intf_net [get_bd_intf_pins $master] [get_bd_intf_pins $slave]
}

proc add_fabric {} {
  create_bd_cell -type module -reference sagitta_top fabric
  create_bd_cell -type ip -vlnv xilinx.com:ip:proc_sys_reset reset
  create_bd_cell -type ip -vlnv xilinx.com:ip:axi_protocol_converter to_lite

  connect ps/FCLK_CLK0 fabric/aclk to_lite/aclk reset/slowest_sync_clk \
    ps/M_AXI_GP0_ACLK ps/S_AXI_HP0_ACLK
  connect ps/FCLK_RESET0_N reset/ext_reset_in
  connect reset/peripheral_aresetn fabric/aresetn to_lite/aresetn
  connect fabric/irq ps/IRQ_F2P
  connect_bus ps/M_AXI_GP0 to_lite/S_AXI
  connect_bus to_lite/M_AXI fabric/s_axi
  connect_bus fabric/m_axi ps/S_AXI_HP0

  foreach pin {
    adc_reset_o adc_convst_o adc_busy_i adc_cs_no adc_sclk_o adc_sdi_o adc_dout_i
    pps_i inputs_i outputs_o healthy_o measuring_o
  } {
    make_bd_pins_external -name $pin [get_bd_pins fabric/$pin]
  }

  # As in driver/devicetree/sagitta-fabric.dtsi.
  assign_bd_address -offset 0x43c00000 -range 4K [get_bd_addr_segs fabric/s_axi/reg0]
  assign_bd_address [get_bd_addr_segs ps/S_AXI_HP0/HP0_DDR_LOWOCM]
}

proc require_timing {} {
  foreach kind {-setup -hold} {
    set slack [get_property SLACK [get_timing_paths $kind]]
    if {$slack < 0} {
      error "timing is not met: $kind slack is $slack ns"
    }
  }
}

create_project -force sagitta $out -part xc7z0${model}clg400-1
set_property BOARD_PART [lindex [get_board_parts -latest_file_version *:zybo-z7-$model:*] 0] \
  [current_project]
add_files [design_sources $root [expr {"vitis" in $argv}]]
add_files -fileset constrs_1 [list $root/constraints/zybo-z7.xdc \
  $root/constraints/zybo-z7-$model.xdc $root/constraints/timing.xdc]
set_property USED_IN_SYNTHESIS false [get_files timing.xdc]

create_bd_design system
add_processor
add_fabric
validate_bd_design
save_bd_design
add_files [make_wrapper -top -files [get_files system.bd]]
set_property TOP system_wrapper [current_fileset]

launch_runs impl_1 -to_step write_bitstream -jobs 2
wait_on_run impl_1
open_run impl_1
report_utilization -hierarchical -file $out/utilization.txt
report_timing_summary -file $out/timing.txt
require_timing
file copy -force $out/sagitta.runs/impl_1/system_wrapper.bit $out/sagitta.bit
write_hw_platform -fixed -force -include_bit $out/sagitta.xsa
