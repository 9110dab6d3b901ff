# The kernels through Vitis HLS instead of hls/compiler, into build/vitis. It has never been run in
# Vitis HLS.
#
#   tools/prepare instrument sagitta_abi_files
#   vitis_hls -f hls/vitis_hls.tcl

set root [file normalize [file join [file dirname [info script]] ..]]
set tops $root/hls/kernels/tops.cpp

set file [open $tops]
set matches [regexp -all -inline -line {^void (kernel_\w+)\(} [read $file]]
close $file

file mkdir $root/build/vitis
cd $root/build/vitis
foreach {declaration kernel} $matches {
  open_project -reset $kernel
  set_top $kernel
  # Without hls/include, so that hls_stream.h is Vitis's own.
  add_files $tops -cflags "-std=c++17 -fconstexpr-steps=10000000 -I$root -I$root/build/generated"
  open_solution -reset zynq -flow_target vivado
  set_part xc7z020clg400-1
  create_clock -period 10
  # Each start of the fabric is a reset, after which the statics must have their initial values.
  config_rtl -reset state -reset_level low
  # There is time to spare, and pipelines would cost area.
  config_compile -pipeline_loops 0
  csynth_design
  close_project
}
exit
