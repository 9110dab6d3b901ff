// The rule of every AXI channel and stream: an offer stands, unchanged, until it is taken, and a
// reset withdraws it. A reader may have acted on the data before it raises ready.
module sagitta_handshake_check #(
    parameter int Width = 32
) (
    input logic             clk_i,
    input logic             rst_ni,
    input logic             valid_i,
    input logic             ready_i,
    input logic [Width-1:0] data_i
);
  logic waiting_q;
  logic [Width-1:0] offered_q;

  always_ff @(posedge clk_i) begin
    waiting_q <= rst_ni && valid_i && !ready_i;
    if (!waiting_q) offered_q <= data_i;
    if (waiting_q && rst_ni) begin
      assert (valid_i)
      else $error("an offer was withdrawn before it was taken");
      assert (data_i == offered_q)
      else $error("an offer changed before it was taken");
    end
  end
endmodule
