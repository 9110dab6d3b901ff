// The whole fabric, from its pins to its two AXI ports. It is wiring only, and in Verilog with
// Vivado's port names, since a block design takes no SystemVerilog module directly.
module sagitta_top (
    (* X_INTERFACE_PARAMETER = "ASSOCIATED_BUSIF s_axi:m_axi, ASSOCIATED_RESET aresetn" *)
    input  wire aclk,     // 100 MHz
    input  wire aresetn,  // Asynchronous; the interconnect must be reset with it
    output wire irq,

    output wire adc_reset_o,
    output wire adc_convst_o,
    input  wire adc_busy_i,
    output wire adc_cs_no,
    output wire adc_sclk_o,
    output wire adc_sdi_o,
    input  wire adc_dout_i,

    input  wire        pps_i,
    input  wire [11:0] inputs_i,
    output wire [ 3:0] outputs_o,
    output wire        healthy_o,    // Low is the alarm
    output wire        measuring_o,

    input  wire [11:0] s_axi_awaddr,
    input  wire        s_axi_awvalid,
    output wire        s_axi_awready,
    input  wire [31:0] s_axi_wdata,
    input  wire [ 3:0] s_axi_wstrb,
    input  wire        s_axi_wvalid,
    output wire        s_axi_wready,
    output wire [ 1:0] s_axi_bresp,
    output wire        s_axi_bvalid,
    input  wire        s_axi_bready,
    input  wire [11:0] s_axi_araddr,
    input  wire        s_axi_arvalid,
    output wire        s_axi_arready,
    output wire [31:0] s_axi_rdata,
    output wire [ 1:0] s_axi_rresp,
    output wire        s_axi_rvalid,
    input  wire        s_axi_rready,

    (* X_INTERFACE_PARAMETER = "PROTOCOL AXI3, READ_WRITE_MODE WRITE_ONLY" *)
    output wire [31:0] m_axi_awaddr,
    output wire [ 3:0] m_axi_awlen,
    output wire [ 2:0] m_axi_awsize,
    output wire [ 1:0] m_axi_awburst,
    output wire        m_axi_awvalid,
    input  wire        m_axi_awready,
    output wire [31:0] m_axi_wdata,
    output wire [ 3:0] m_axi_wstrb,
    output wire        m_axi_wlast,
    output wire        m_axi_wvalid,
    input  wire        m_axi_wready,
    input  wire [ 1:0] m_axi_bresp,
    input  wire        m_axi_bvalid,
    output wire        m_axi_bready
);
  wire rst_n, busy, pps, tick, frame_valid, frame_missing, converter_fault, unused_frame_ready;
  wire [11:0] inputs;
  wire [143:0] frame_samples;
  wire [31:0] converter_errors;

  sagitta_reset u_reset (
      .clk_i(aclk),
      .async_rst_ni(aresetn),
      .rst_no(rst_n)
  );

  sagitta_sync #(
      .Width(14)
  ) u_sync (
      .clk_i(aclk),
      .async_i({adc_busy_i, pps_i, inputs_i}),
      .sync_o({busy, pps, inputs})
  );

  sagitta_ad7606 u_converter (
      .clk_i(aclk),
      .rst_ni(rst_n),
      .tick_i(tick),
      .wanted_i(measuring_o),
      .frame_valid_o(frame_valid),
      .frame_samples_o(frame_samples),
      .frame_missing_o(frame_missing),
      .fault_o(converter_fault),
      .errors_o(converter_errors),
      .adc_reset_o(adc_reset_o),
      .adc_convst_o(adc_convst_o),
      .adc_busy_i(busy),
      .adc_cs_no(adc_cs_no),
      .adc_sclk_o(adc_sclk_o),
      .adc_sdi_o(adc_sdi_o),
      .adc_dout_i(adc_dout_i)
  );

  sagitta_core u_core (
      .clk_i(aclk),
      .rst_ni(rst_n),
      .irq_o(irq),
      .tick_o(tick),
      .sampling_o(measuring_o),
      .converter_fault_i(converter_fault),
      .converter_errors_i(converter_errors),
      .pps_i(pps),
      .outputs_o(outputs_o),
      .healthy_o(healthy_o),
      .frame_valid_i(frame_valid),
      .frame_ready_o(unused_frame_ready),
      .frame_samples_i(frame_samples),
      .frame_missing_i(frame_missing),
      .inputs_i(inputs),
      .s_axi_awaddr(s_axi_awaddr),
      .s_axi_awvalid(s_axi_awvalid),
      .s_axi_awready(s_axi_awready),
      .s_axi_wdata(s_axi_wdata),
      .s_axi_wstrb(s_axi_wstrb),
      .s_axi_wvalid(s_axi_wvalid),
      .s_axi_wready(s_axi_wready),
      .s_axi_bresp(s_axi_bresp),
      .s_axi_bvalid(s_axi_bvalid),
      .s_axi_bready(s_axi_bready),
      .s_axi_araddr(s_axi_araddr),
      .s_axi_arvalid(s_axi_arvalid),
      .s_axi_arready(s_axi_arready),
      .s_axi_rdata(s_axi_rdata),
      .s_axi_rresp(s_axi_rresp),
      .s_axi_rvalid(s_axi_rvalid),
      .s_axi_rready(s_axi_rready),
      .m_axi_awaddr(m_axi_awaddr),
      .m_axi_awlen(m_axi_awlen),
      .m_axi_awsize(m_axi_awsize),
      .m_axi_awburst(m_axi_awburst),
      .m_axi_awvalid(m_axi_awvalid),
      .m_axi_awready(m_axi_awready),
      .m_axi_wdata(m_axi_wdata),
      .m_axi_wstrb(m_axi_wstrb),
      .m_axi_wlast(m_axi_wlast),
      .m_axi_wvalid(m_axi_wvalid),
      .m_axi_wready(m_axi_wready),
      .m_axi_bresp(m_axi_bresp),
      .m_axi_bvalid(m_axi_bvalid),
      .m_axi_bready(m_axi_bready)
  );
endmodule
