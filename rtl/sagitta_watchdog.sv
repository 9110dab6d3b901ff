// Counts frames down from what software last wrote. healthy_o holds the alarm relay, so a reset, a
// blank FPGA and a loss of power raise the alarm as well.
module sagitta_watchdog (
    input  logic        clk_i,
    input  logic        rst_ni,
    input  logic        tick_i,
    input  logic        load_i,
    input  logic [19:0] frames_i,
    output logic [19:0] frames_o,
    output logic        healthy_o
);
  always_ff @(posedge clk_i) begin
    healthy_o <= frames_o != '0;
    if (tick_i && frames_o != '0) frames_o <= frames_o - 1'b1;
    if (load_i) frames_o <= frames_i;
    if (!rst_ni) begin
      frames_o  <= '0;
      healthy_o <= 1'b0;
    end
  end
endmodule
