// A FIFO of SampleBlocks. The samples wait at their own width, which halves the block RAM, and the
// four other words of each block wait in LUT RAM.
module sagitta_block_fifo #(
    parameter int Blocks = 16  // A power of two
) (
    input  logic        clk_i,
    input  logic        rst_ni,
    input  logic [31:0] data_i,
    input  logic        is_sample_i,
    input  logic        valid_i,
    output logic        ready_o,
    output logic [31:0] data_o,
    output logic        valid_o,
    input  logic        ready_i
);
  localparam int SampleBits = sagitta_abi::SampleBits;
  localparam int Samples = sagitta_abi::BlockFrames * sagitta_abi::Channels;
  localparam int Before = 2;  // The time
  localparam int After = 2;  // The quality and the inputs
  localparam int WordW = $clog2(Before + Samples + After);

  logic [SampleBits-1:0] sample;
  logic [31:0] other;
  logic [WordW-1:0] word_q;  // Of the block that is leaving
  logic at_sample_q, samples_ready, others_ready, sample_valid, other_valid;
  logic [$clog2(Blocks * Samples):0] unused_samples_level;
  logic [$clog2(Blocks * (Before + After)):0] unused_others_level;

  assign ready_o = is_sample_i ? samples_ready : others_ready;
  assign valid_o = at_sample_q ? sample_valid : other_valid;
  assign data_o  = at_sample_q ? {{32 - SampleBits{sample[SampleBits-1]}}, sample} : other;

  sagitta_fifo #(
      .Width(SampleBits),
      .Depth(Blocks * Samples)
  ) u_samples (
      .clk_i,
      .rst_ni,
      .data_i (data_i[SampleBits-1:0]),
      .valid_i(valid_i && is_sample_i),
      .ready_o(samples_ready),
      .data_o (sample),
      .valid_o(sample_valid),
      .ready_i(ready_i && at_sample_q),
      .level_o(unused_samples_level)
  );

  sagitta_fifo #(
      .Depth(Blocks * (Before + After))
  ) u_others (
      .clk_i,
      .rst_ni,
      .data_i,
      .valid_i(valid_i && !is_sample_i),
      .ready_o(others_ready),
      .data_o (other),
      .valid_o(other_valid),
      .ready_i(ready_i && !at_sample_q),
      .level_o(unused_others_level)
  );

  always_ff @(posedge clk_i) begin
    if (valid_o && ready_i) begin
      word_q <= word_q == WordW'(Before + Samples + After - 1) ? '0 : word_q + 1'b1;
      if (word_q == WordW'(Before - 1)) at_sample_q <= 1'b1;
      if (word_q == WordW'(Before + Samples - 1)) at_sample_q <= 1'b0;
    end
    if (!rst_ni) begin
      word_q      <= '0;
      at_sample_q <= 1'b0;
    end
  end
endmodule
