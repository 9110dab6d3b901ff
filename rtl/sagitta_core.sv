// The fabric behind its pins: frames in, records out by DMA, registers on AXI4-Lite.
// Every port is synchronous to clk_i (100 MHz).
module sagitta_core (
    input  logic clk_i,
    input  logic rst_ni,
    output logic irq_o,

    // For the converter: when to convert, and whether that frame is wanted.
    output logic        tick_o,
    output logic        sampling_o,
    input  logic        converter_fault_i,
    input  logic [31:0] converter_errors_i,

    input  logic       pps_i,
    output logic [3:0] outputs_o,
    output logic       healthy_o,

    // One clock of frame_valid_i for each frame; channel 0 is in the low bits.
    input  logic                                                     frame_valid_i,
    output logic                                                     frame_ready_o,
    input  logic [sagitta_abi::Channels*sagitta_abi::SampleBits-1:0] frame_samples_i,
    input  logic                                                     frame_missing_i,
    input  logic [                   sagitta_abi::DigitalInputs-1:0] inputs_i,

    input  logic [11:0] s_axi_awaddr,
    input  logic        s_axi_awvalid,
    output logic        s_axi_awready,
    input  logic [31:0] s_axi_wdata,
    input  logic [ 3:0] s_axi_wstrb,
    input  logic        s_axi_wvalid,
    output logic        s_axi_wready,
    output logic [ 1:0] s_axi_bresp,
    output logic        s_axi_bvalid,
    input  logic        s_axi_bready,
    input  logic [11:0] s_axi_araddr,
    input  logic        s_axi_arvalid,
    output logic        s_axi_arready,
    output logic [31:0] s_axi_rdata,
    output logic [ 1:0] s_axi_rresp,
    output logic        s_axi_rvalid,
    input  logic        s_axi_rready,

    output logic [31:0] m_axi_awaddr,
    output logic [ 3:0] m_axi_awlen,
    output logic [ 2:0] m_axi_awsize,
    output logic [ 1:0] m_axi_awburst,
    output logic        m_axi_awvalid,
    input  logic        m_axi_awready,
    output logic [31:0] m_axi_wdata,
    output logic [ 3:0] m_axi_wstrb,
    output logic        m_axi_wlast,
    output logic        m_axi_wvalid,
    input  logic        m_axi_wready,
    input  logic [ 1:0] m_axi_bresp,
    input  logic        m_axi_bvalid,
    output logic        m_axi_bready
);
  localparam int Rings = sagitta_abi::Rings;
  localparam int IrqBits = $clog2(sagitta_abi::IrqRecord) + Rings;

  // Registers
  logic write, read, run, running_q, stopping_q, bus_error_q, writer_idle, writer_error;
  logic [31:0] start_seconds, frames_lost;
  logic [29:0] start_nanoseconds;
  logic [32*Rings-1:0] ring_base, ring_produced, ring_consumed, ring_dropped;
  logic [16*Rings-1:0] ring_slots;
  logic [sagitta_abi::SettingsBits-1:0] settings;
  logic [2:0] status;
  logic [20:0] start_frame;
  logic [31:0] now, pps_clock;
  logic [23:0] clock_rate;
  logic [15:0] pps_count;
  logic [IrqBits-1:0] irq_enable, irq_status;
  logic [19:0] watchdog;
  logic [12:0] input_debounce;
  logic irq_status_write, watchdog_write;

  assign status = (running_q ? 3'(sagitta_abi::StatusRunning) : '0) |
                  (bus_error_q ? 3'(sagitta_abi::StatusBusError) : '0) |
                  (converter_fault_i ? 3'(sagitta_abi::StatusConverterFault) : '0);

  // running_q is the reset of everything but the buses. It waits for the writer, since a burst
  // abandoned half way would hang the interconnect; a RUN in that time waits for the stop.
  always_ff @(posedge clk_i) begin
    stopping_q  <= running_q && (stopping_q || !run);
    running_q   <= rst_ni && ((run && !stopping_q) || (running_q && !writer_idle));
    bus_error_q <= running_q && (bus_error_q || writer_error);
  end

  sagitta_axi_lite u_axi_lite (
      .clk_i,
      .rst_ni,
      .awvalid_i(s_axi_awvalid),
      .awready_o(s_axi_awready),
      .wstrb_i  (s_axi_wstrb),
      .wvalid_i (s_axi_wvalid),
      .wready_o (s_axi_wready),
      .bresp_o  (s_axi_bresp),
      .bvalid_o (s_axi_bvalid),
      .bready_i (s_axi_bready),
      .arvalid_i(s_axi_arvalid),
      .arready_o(s_axi_arready),
      .rresp_o  (s_axi_rresp),
      .rvalid_o (s_axi_rvalid),
      .rready_i (s_axi_rready),
      .write_o  (write),
      .read_o   (read)
  );

  sagitta_registers u_registers (
      .clk_i,
      .rst_ni,
      .running_i          (running_q),
      .write_i            (write),
      .write_offset_i     (s_axi_awaddr),
      .write_data_i       (s_axi_wdata),
      .read_i             (read),
      .read_offset_i      (s_axi_araddr),
      .read_data_o        (s_axi_rdata),
      .control_o          (run),
      .status_i           (status),
      .start_seconds_o    (start_seconds),
      .start_nanoseconds_o(start_nanoseconds),
      .frames_lost_i      (frames_lost),
      .start_frame_o      (start_frame),
      .clock_i            (now),
      .clock_rate_o       (clock_rate),
      .pps_clock_i        (pps_clock),
      .pps_count_i        (pps_count),
      .irq_enable_o       (irq_enable),
      .irq_status_i       (irq_status),
      .irq_status_write_o (irq_status_write),
      .watchdog_i         (watchdog),
      .watchdog_write_o   (watchdog_write),
      .outputs_o,
      .input_debounce_o   (input_debounce),
      .converter_errors_i,
      .ring_base_o        (ring_base),
      .ring_slots_o       (ring_slots),
      .ring_produced_i    (ring_produced),
      .ring_consumed_o    (ring_consumed),
      .ring_dropped_i     (ring_dropped),
      .settings_o         (settings)
  );

  // Time, the alarm and the interrupt
  logic tick, pulse;
  logic [Rings-1:0] record_done;

  sagitta_clock u_clock (
      .clk_i,
      .rst_ni,
      .rate_i     (clock_rate),
      .pps_i,
      .tick_o     (tick),
      .now_o      (now),
      .pulse_o    (pulse),
      .pps_clock_o(pps_clock),
      .pps_count_o(pps_count)
  );

  always_ff @(posedge clk_i) begin
    tick_o <= tick;
    sampling_o <= running_q && (sampling_o || tick && now[31:sagitta_abi::PhaseBits] == start_frame);
  end

  sagitta_watchdog u_watchdog (
      .clk_i,
      .rst_ni,
      .tick_i  (tick),
      .load_i  (watchdog_write),
      .frames_i(s_axi_wdata[19:0]),
      .frames_o(watchdog),
      .healthy_o
  );

  sagitta_interrupts #(
      .Causes(IrqBits)
  ) u_interrupts (
      .clk_i,
      .rst_ni,
      .raise_i ((pulse ? IrqBits'(sagitta_abi::IrqPps) : '0) |
                (writer_error ? IrqBits'(sagitta_abi::IrqBusError) : '0) |
                {record_done, {IrqBits - Rings{1'b0}}}),
      .clear_i (irq_status_write ? s_axi_wdata[IrqBits-1:0] : '0),
      .enable_i(irq_enable),
      .status_o(irq_status),
      .irq_o
  );

  // Frames to records
  logic [31:0] seconds, block_data;
  logic [29:0] nanoseconds;
  logic block_is_sample, block_valid, block_ready;
  logic [32*Rings-1:0] record_data;
  logic [Rings-1:0] record_valid, record_ready;

  sagitta_timebase u_timebase (
      .clk_i,
      .running_i          (running_q),
      .start_seconds_i    (start_seconds),
      .start_nanoseconds_i(start_nanoseconds),
      .frame_i            (frame_valid_i),
      .seconds_o          (seconds),
      .nanoseconds_o      (nanoseconds)
  );

  sagitta_framer u_framer (
      .clk_i,
      .rst_ni       (running_q),
      .frame_valid_i,
      .frame_ready_o,
      .frame_samples_i,
      .frame_missing_i,
      .inputs_i,
      .debounce_i   (input_debounce),
      .seconds_i    (seconds),
      .nanoseconds_i(nanoseconds),
      .frames_lost_o(frames_lost),
      .data_o       (block_data),
      .is_sample_o  (block_is_sample),
      .valid_o      (block_valid),
      .ready_i      (block_ready)
  );

  sagitta_kernels u_kernels (
      .clk_i,
      .rst_ni        (running_q),
      .settings_i    (settings),
      .block_data_i  (block_data),
      .is_sample_i   (block_is_sample),
      .block_valid_i (block_valid),
      .block_ready_o (block_ready),
      .record_data_o (record_data),
      .record_valid_o(record_valid),
      .record_ready_i(record_ready)
  );

  // Records to memory
  logic [Rings-1:0] burst_request, burst_last, burst_valid, burst_ready, burst_done;
  logic [32*Rings-1:0] burst_address, burst_data;
  logic [5*Rings-1:0] burst_words;

  for (genvar ring = 0; ring < Rings; ring++) begin : g_ring
    // The FFT gives the bins of one channel after another, each as a real and an imaginary word.
    sagitta_ring #(
        .RecordWords(sagitta_abi::RecordWords[32*ring+:32]),
        .Columns    (ring == sagitta_abi::RingSpectrum ? sagitta_abi::Channels : 0),
        .Rows       (2 * sagitta_abi::SpectrumBins)
    ) u_ring (
        .clk_i,
        .rst_ni         (running_q),
        .data_i         (record_data[32*ring+:32]),
        .valid_i        (record_valid[ring]),
        .ready_o        (record_ready[ring]),
        .base_i         (ring_base[32*ring+:32]),
        .slots_i        (ring_slots[16*ring+:16]),
        .consumed_i     (ring_consumed[32*ring+:32]),
        .produced_o     (ring_produced[32*ring+:32]),
        .record_done_o  (record_done[ring]),
        .dropped_o      (ring_dropped[32*ring+:32]),
        .burst_request_o(burst_request[ring]),
        .burst_last_o   (burst_last[ring]),
        .burst_address_o(burst_address[32*ring+:32]),
        .burst_words_o  (burst_words[5*ring+:5]),
        .burst_data_o   (burst_data[32*ring+:32]),
        .burst_valid_o  (burst_valid[ring]),
        .burst_ready_i  (burst_ready[ring]),
        .burst_done_i   (burst_done[ring])
    );
  end

  assign m_axi_awsize  = 3'd2;  // Four bytes a beat
  assign m_axi_awburst = 2'b01;  // INCR
  assign m_axi_wstrb   = '1;

  sagitta_axi_writer #(
      .Sources(Rings)
  ) u_writer (
      .clk_i,
      .rst_ni,
      .enable_i (run && running_q && !stopping_q),
      .idle_o   (writer_idle),
      .error_o  (writer_error),
      .request_i(burst_request),
      .last_i   (burst_last),
      .address_i(burst_address),
      .words_i  (burst_words),
      .data_i   (burst_data),
      .valid_i  (burst_valid),
      .ready_o  (burst_ready),
      .done_o   (burst_done),
      .awaddr_o (m_axi_awaddr),
      .awlen_o  (m_axi_awlen),
      .awvalid_o(m_axi_awvalid),
      .awready_i(m_axi_awready),
      .wdata_o  (m_axi_wdata),
      .wlast_o  (m_axi_wlast),
      .wvalid_o (m_axi_wvalid),
      .wready_i (m_axi_wready),
      .bresp_i  (m_axi_bresp),
      .bvalid_i (m_axi_bvalid),
      .bready_o (m_axi_bready)
  );
endmodule
