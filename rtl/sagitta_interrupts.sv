// A level interrupt from causes that stay until software clears them. One that comes in the clock
// of its clearing stays.
module sagitta_interrupts #(
    parameter int Causes = 7
) (
    input  logic              clk_i,
    input  logic              rst_ni,
    input  logic [Causes-1:0] raise_i,
    input  logic [Causes-1:0] clear_i,
    input  logic [Causes-1:0] enable_i,
    output logic [Causes-1:0] status_o,
    output logic              irq_o
);
  always_ff @(posedge clk_i) begin
    status_o <= (status_o & ~clear_i) | raise_i;
    irq_o    <= |(status_o & enable_i);
    if (!rst_ni) begin
      status_o <= '0;
      irq_o    <= 1'b0;
    end
  end
endmodule
