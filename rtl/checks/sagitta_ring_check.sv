// What makes DMA safe: a ring writes inside its own slots, and in none that the host still holds.
module sagitta_ring_check #(
    parameter int RecordWords = 16
) (
    input logic        clk_i,
    input logic        rst_ni,
    input logic [31:0] base_i,
    input logic [15:0] slots_i,
    input logic [31:0] consumed_i,
    input logic [31:0] produced_o,
    input logic [31:0] burst_address_o,
    input logic [ 4:0] burst_words_o,
    input logic        burst_ready_i
);
  always_ff @(posedge clk_i) begin
    if (rst_ni && burst_ready_i) begin
      assert (burst_address_o >> 2 >= base_i >> 2
          && (burst_address_o >> 2) - (base_i >> 2) + 32'(burst_words_o) <= 32'(slots_i) * RecordWords)
      else $error("a burst leaves its ring");
      assert (produced_o - consumed_i < 32'(slots_i))
      else $error("a burst overwrites a record that the host still holds");
    end
  end
endmodule
