// The UTC of the next frame. Frames are the instrument's clock: each advances it by 16 us.
module sagitta_timebase (
    input  logic        clk_i,
    input  logic        running_i,  // While low, the time follows start_*
    input  logic [31:0] start_seconds_i,
    input  logic [29:0] start_nanoseconds_i,
    input  logic        frame_i,
    output logic [31:0] seconds_o,
    output logic [29:0] nanoseconds_o
);
  localparam logic [29:0] Step = 30'(sagitta_abi::FrameNanoseconds);
  localparam logic [29:0] LastOfSecond = 30'd1_000_000_000 - Step;

  always_ff @(posedge clk_i) begin
    if (!running_i) begin
      seconds_o     <= start_seconds_i;
      nanoseconds_o <= start_nanoseconds_i;
    end else if (frame_i) begin
      if (nanoseconds_o >= LastOfSecond) begin
        seconds_o     <= seconds_o + 1'b1;
        nanoseconds_o <= nanoseconds_o - LastOfSecond;
      end else begin
        nanoseconds_o <= nanoseconds_o + Step;
      end
    end
  end
endmodule
