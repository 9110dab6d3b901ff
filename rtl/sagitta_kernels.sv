// The generated kernels and the streams between them; docs/architecture.md has the picture.
`define STREAM(port, name) \
    .port``_TDATA(name``_data), .port``_TVALID(name``_valid), .port``_TREADY(name``_ready)
`define SAMPLES(reader) \
    .samples_TDATA(samples_data), .samples_TVALID(reader_valid[reader]), \
    .samples_TREADY(reader_ready[reader])
`define RECORDS(port, ring) \
    .port``_TDATA(record_data_o[32*sagitta_abi::ring+:32]), \
    .port``_TVALID(record_valid_o[sagitta_abi::ring]), \
    .port``_TREADY(record_ready_i[sagitta_abi::ring])
`define QUEUE(from, to) \
    .valid_i(from``_valid), .ready_o(from``_ready), .valid_o(to``_valid), .ready_i(to``_ready)
`define CLOCK .ap_clk(clk_i), .ap_rst_n(rst_ni)

module sagitta_kernels (
    input  logic                                 clk_i,
    input  logic                                 rst_ni,
    input  logic [sagitta_abi::SettingsBits-1:0] settings_i,
    input  logic [                         31:0] block_data_i,
    input  logic                                 is_sample_i,
    input  logic                                 block_valid_i,
    output logic                                 block_ready_o,
    output logic [    32*sagitta_abi::Rings-1:0] record_data_o,
    output logic [       sagitta_abi::Rings-1:0] record_valid_o,
    input  logic [       sagitta_abi::Rings-1:0] record_ready_i
);
  localparam int SampleBits = sagitta_abi::SampleBits;
  // 4 ms: for rms, which clears its history after reset and works in bursts, and for a slow bus.
  localparam int RawBlocks = 16;
  // 124 blocks, 32 ms. The resampler takes no input while it sends a window, and at a 10 min tick
  // two windows can end a half cycle apart.
  localparam int DecimatedDepth = 4096;

  logic [31:0] block_data, raw_data, samples_data, sums_data, crossings_data, points_data;
  logic block_valid, raw_valid, samples_valid, sums_valid, crossings_valid, points_valid;
  logic block_ready, raw_ready, samples_ready, sums_ready, crossings_ready, points_ready;
  logic [31:0] marks_data, decimated_data, queued_decimated_data;
  logic marks_valid, decimated_valid, queued_decimated_valid;
  logic marks_ready, decimated_ready, queued_decimated_ready;
  logic [31:0] powers_data;
  logic powers_valid, powers_ready;
  logic [4:0] reader_valid, reader_ready;
  logic [SampleBits-1:0] queued_sample;
  logic [$clog2(DecimatedDepth):0] unused_level;

  assign block_data    = block_data_i;
  assign block_valid   = block_valid_i;
  assign block_ready_o = block_ready;

  sagitta_block_fifo #(.Blocks(RawBlocks)) u_raw (
      .clk_i, .rst_ni, .data_i(block_data), .is_sample_i, .data_o(raw_data), `QUEUE(block, raw)
  );

  kernel_calibrate u_calibrate (
      `CLOCK, .settings(settings_i), `STREAM(raw, raw), `STREAM(samples, samples)
  );

  sagitta_fork #(.Readers(5)) u_samples (
      .clk_i,
      .rst_ni,
      .valid_i(samples_valid),
      .ready_o(samples_ready),
      .valid_o(reader_valid),
      .ready_i(reader_ready)
  );

  kernel_waveform u_waveform (`CLOCK, `SAMPLES(0), `RECORDS(records, RingWaveform));

  kernel_block_sums u_block_sums (
      `CLOCK, `SAMPLES(1), `STREAM(sums, sums), `STREAM(powers, powers)
  );

  kernel_flicker u_flicker (
      `CLOCK, .settings(settings_i), `STREAM(powers, powers), `RECORDS(records, RingFlicker)
  );

  kernel_track u_track (`CLOCK, .settings(settings_i), `SAMPLES(2), `STREAM(crossings, crossings));

  kernel_rms u_rms (
      `CLOCK,
      .settings(settings_i),
      `SAMPLES(4),
      `STREAM(sums, sums),
      `STREAM(crossings, crossings),
      `RECORDS(half_cycles, RingHalfCycle),
      `RECORDS(windows, RingWindow),
      `STREAM(marks, marks)
  );

  kernel_decimate u_decimate (
      `CLOCK, `SAMPLES(3), `STREAM(marks, marks), `STREAM(decimated, decimated)
  );

  sagitta_fifo #(.Width(SampleBits), .Depth(DecimatedDepth)) u_decimated (
      .clk_i,
      .rst_ni,
      .data_i (decimated_data[SampleBits-1:0]),
      .data_o (queued_sample),
      .level_o(unused_level),
      `QUEUE(decimated, queued_decimated)
  );
  assign queued_decimated_data = {{32 - SampleBits{queued_sample[SampleBits-1]}}, queued_sample};

  kernel_resample u_resample (
      `CLOCK, `STREAM(decimated, queued_decimated), `STREAM(points, points)
  );

  kernel_fft u_fft (`CLOCK, `STREAM(points, points), `RECORDS(spectra, RingSpectrum));
endmodule

`undef STREAM
`undef SAMPLES
`undef RECORDS
`undef QUEUE
`undef CLOCK
