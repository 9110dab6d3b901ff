// The sample clock, which runs from reset, and its reading at each pulse per second.
//
// A frame lasts 1600 + rate_i / 2^24 clocks on average: the fractions add up until one frame is a
// clock longer or shorter. That is +-312 ppm in steps of 0.04 ppb, with 2.9 ns RMS of jitter.
module sagitta_clock (
    input  logic        clk_i,
    input  logic        rst_ni,
    input  logic [23:0] rate_i,
    input  logic        pps_i,        // Synchronised
    output logic        tick_o,       // In the first clock of each frame
    output logic [31:0] now_o,        // See the CLOCK register
    output logic        pulse_o,      // One clock, when the two below have changed
    output logic [31:0] pps_clock_o,
    output logic [15:0] pps_count_o
);
  localparam int PhaseBits = sagitta_abi::PhaseBits;
  localparam logic [PhaseBits-1:0] NominalLast = PhaseBits'(sagitta_abi::FrameClocks - 1);

  logic [31-PhaseBits:0] frame_q;
  logic [PhaseBits-1:0] phase_q, last_q;
  logic [23:0] fraction_q;
  logic [1:0] extra_q;  // Clocks in this frame beyond the nominal: -1, 0 or 1

  assign now_o = {frame_q, phase_q};

  always_ff @(posedge clk_i) begin
    phase_q <= phase_q + 1'b1;
    last_q  <= NominalLast + {{PhaseBits - 2{extra_q[1]}}, extra_q};
    tick_o  <= phase_q == last_q;
    if (phase_q == last_q) begin
      phase_q <= '0;
      frame_q <= frame_q + 1'b1;
    end
    if (tick_o) {extra_q, fraction_q} <= {2'b00, fraction_q} + {{2{rate_i[23]}}, rate_i};
    if (!rst_ni) begin
      frame_q    <= '0;
      phase_q    <= '0;
      fraction_q <= '0;
      extra_q    <= '0;
      tick_o     <= 1'b0;
    end
  end

  // Armed every 64 frames, so that a noisy line cannot interrupt more than once a millisecond.
  logic pps_q, armed_q, capture;

  assign capture = pps_i && !pps_q && armed_q;

  always_ff @(posedge clk_i) begin
    pps_q   <= pps_i;
    pulse_o <= capture;
    if (tick_o && frame_q[5:0] == 6'd1) armed_q <= 1'b1;
    if (capture) begin
      armed_q     <= 1'b0;
      pps_clock_o <= now_o;
      pps_count_o <= pps_count_o + 1'b1;
    end
    if (!rst_ni) begin
      armed_q     <= 1'b0;
      pulse_o     <= 1'b0;
      pps_clock_o <= '0;
      pps_count_o <= '0;
    end
  end
endmodule
