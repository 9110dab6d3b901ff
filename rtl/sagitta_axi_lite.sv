// An AXI4-Lite slave in front of the register file, one transaction at a time in each direction.
// Registers are written whole: a write with a byte lane off is ignored and answered with SLVERR.
module sagitta_axi_lite (
    input  logic        clk_i,
    input  logic        rst_ni,
    input  logic        awvalid_i,
    output logic        awready_o,
    input  logic [ 3:0] wstrb_i,
    input  logic        wvalid_i,
    output logic        wready_o,
    output logic [ 1:0] bresp_o,
    output logic        bvalid_o,
    input  logic        bready_i,
    input  logic        arvalid_i,
    output logic        arready_o,
    output logic [ 1:0] rresp_o,
    output logic        rvalid_o,
    input  logic        rready_i,
    // The address and data on the bus are valid while these are high.
    output logic        write_o,
    output logic        read_o
);
  localparam logic [1:0] Okay = 2'b00;
  localparam logic [1:0] SlaveError = 2'b10;

  // AXI forbids a combinational path from valid to ready, hence this register.
  logic accept_q;

  assign awready_o = accept_q;
  assign wready_o  = accept_q;
  assign write_o   = accept_q && &wstrb_i;
  assign arready_o = !rvalid_o;
  assign read_o    = arvalid_i && arready_o;
  assign rresp_o   = Okay;

  always_ff @(posedge clk_i) begin
    accept_q <= awvalid_i && wvalid_i && !accept_q && !bvalid_o;
    if (bready_i) bvalid_o <= 1'b0;
    if (accept_q) begin
      bvalid_o <= 1'b1;
      bresp_o  <= write_o ? Okay : SlaveError;
    end
    if (rready_i) rvalid_o <= 1'b0;
    if (read_o) rvalid_o <= 1'b1;
    if (!rst_ni) begin
      accept_q <= 1'b0;
      bvalid_o <= 1'b0;
      rvalid_o <= 1'b0;
    end
  end
endmodule
