// Brings independent signals from outside into the clock's domain, two clocks late. Bits that
// change together may arrive a clock apart. constraints/timing.xdc cuts the paths from the pins.
module sagitta_sync #(
    parameter int Width = 1
) (
    input  logic             clk_i,
    input  logic [Width-1:0] async_i,
    output logic [Width-1:0] sync_o
);
  (* ASYNC_REG = "TRUE" *) logic [Width-1:0] first_q, second_q;

  assign sync_o = second_q;

  always_ff @(posedge clk_i) begin
    first_q  <= async_i;
    second_q <= first_q;
  end
endmodule
