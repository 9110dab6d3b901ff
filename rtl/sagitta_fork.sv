// Offers each word of a stream to several readers, and moves on when all have taken it.
module sagitta_fork #(
    parameter int Readers = 2
) (
    input  logic               clk_i,
    input  logic               rst_ni,
    input  logic               valid_i,
    output logic               ready_o,
    output logic [Readers-1:0] valid_o,
    input  logic [Readers-1:0] ready_i
);
  logic [Readers-1:0] taken_q;

  assign valid_o = {Readers{valid_i}} & ~taken_q;
  assign ready_o = &(taken_q | ready_i);

  always_ff @(posedge clk_i) begin
    if (valid_i) taken_q <= ready_o ? '0 : taken_q | ready_i;
    if (!rst_ni) taken_q <= '0;
  end
endmodule
