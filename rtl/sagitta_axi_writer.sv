// The write half of an AXI master, shared in turn by the rings. It sends one burst at a time, and
// goes on before memory has answered. The last burst of a record is done only when all have been
// answered, so a ring's count never runs ahead of its data.
module sagitta_axi_writer #(
    parameter int Sources = 4
) (
    input  logic                  clk_i,
    input  logic                  rst_ni,
    input  logic                  enable_i,  // When low, no further burst begins
    output logic                  idle_o,
    output logic                  error_o,   // One clock for each burst that memory refused
    // See sagitta_ring.
    input  logic [   Sources-1:0] request_i,
    input  logic [   Sources-1:0] last_i,
    input  logic [32*Sources-1:0] address_i,
    input  logic [ 5*Sources-1:0] words_i,
    input  logic [32*Sources-1:0] data_i,
    input  logic [   Sources-1:0] valid_i,
    output logic [   Sources-1:0] ready_o,
    output logic [   Sources-1:0] done_o,
    output logic [          31:0] awaddr_o,
    output logic [           3:0] awlen_o,
    output logic                  awvalid_o,
    input  logic                  awready_i,
    output logic [          31:0] wdata_o,
    output logic                  wlast_o,
    output logic                  wvalid_o,
    input  logic                  wready_i,
    input  logic [           1:0] bresp_i,
    input  logic                  bvalid_i,
    output logic                  bready_o
);
  localparam int SourceW = $clog2(Sources);

  logic [SourceW-1:0] source_q;
  logic [4:0] beats_q;
  logic [3:0] unanswered_q;  // Up to 8
  logic busy_q, begins, answered, done;

  assign begins   = !busy_q && enable_i && request_i[source_q] && !unanswered_q[3];
  assign done     = busy_q && !awvalid_o && beats_q == '0 && (!last_i[source_q] || unanswered_q == '0);
  assign idle_o   = !busy_q && !bready_o;
  assign bready_o = unanswered_q != '0;
  assign answered = bready_o && bvalid_i;
  assign error_o  = answered && bresp_i != 2'b00;
  assign wdata_o  = data_i[32*source_q+:32];
  assign wvalid_o = beats_q != '0 && valid_i[source_q];
  assign wlast_o  = beats_q == 5'd1;
  assign ready_o  = Sources'(beats_q != '0 && wready_i) << source_q;
  assign done_o   = Sources'(done) << source_q;

  always_ff @(posedge clk_i) begin
    if (awready_i) awvalid_o <= 1'b0;
    if (wvalid_o && wready_i) beats_q <= beats_q - 1'b1;
    unanswered_q <= unanswered_q + 4'(begins) - 4'(answered);
    if (begins) begin
      busy_q    <= 1'b1;
      awvalid_o <= 1'b1;
      awaddr_o  <= address_i[32*source_q+:32];
      awlen_o   <= 4'(words_i[5*source_q+:5] - 1'b1);
      beats_q   <= words_i[5*source_q+:5];
    end else if (!busy_q || done) begin
      busy_q   <= 1'b0;
      source_q <= source_q == SourceW'(Sources - 1) ? '0 : source_q + 1'b1;
    end
    if (!rst_ni) begin
      busy_q       <= 1'b0;
      awvalid_o    <= 1'b0;
      beats_q      <= '0;
      source_q     <= '0;
      unanswered_q <= '0;
    end
  end
endmodule
