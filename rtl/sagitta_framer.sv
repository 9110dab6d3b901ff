// Turns converter frames into a stream of SampleBlocks.
//
// A converter cannot wait. A frame that comes while frame_ready_o is low is lost: it is counted and
// its block is marked MISSING. Later blocks still carry their true time.
module sagitta_framer (
    input  logic                                                     clk_i,
    input  logic                                                     rst_ni,
    input  logic                                                     frame_valid_i,
    output logic                                                     frame_ready_o,
    input  logic [sagitta_abi::Channels*sagitta_abi::SampleBits-1:0] frame_samples_i,
    input  logic                                                     frame_missing_i,
    input  logic [                   sagitta_abi::DigitalInputs-1:0] inputs_i,
    input  logic [                                             12:0] debounce_i,
    input  logic [                                             31:0] seconds_i,
    input  logic [                                             29:0] nanoseconds_i,
    output logic [                                             31:0] frames_lost_o,
    output logic [                                             31:0] data_o,
    output logic                                                     is_sample_o,
    output logic                                                     valid_o,
    input  logic                                                     ready_i
);
  localparam int SampleBits = sagitta_abi::SampleBits;
  localparam int Channels = sagitta_abi::Channels;

  // The field of SampleBlock that is on offer.
  typedef enum logic [2:0] {
    Idle,
    Seconds,
    Nanoseconds,
    Samples,
    Quality,
    Inputs
  } field_e;

  field_e field_q;
  (* mem2reg *) logic [SampleBits-1:0] samples_q[0:Channels-1];
  logic [SampleBits-1:0] sample;
  logic [sagitta_abi::DigitalInputs-1:0] levels, debounced;
  logic [31:0] seconds_q;
  logic [29:0] nanoseconds_q;
  logic [$clog2(Channels)-1:0] channel_q;
  logic [$clog2(sagitta_abi::BlockFrames)-1:0] frame_q;
  logic missing_q, block_missing_q, inputs_ready, taken, sent;

  assign frame_ready_o = rst_ni && field_q == Idle && inputs_ready;
  assign valid_o = field_q != Idle && (field_q != Inputs || inputs_ready);
  assign sample = samples_q[channel_q];
  assign is_sample_o = field_q == Samples;
  assign taken = frame_valid_i && frame_ready_o;
  assign sent = valid_o && ready_i;

  sagitta_debounce #(
      .Inputs(sagitta_abi::DigitalInputs)
  ) u_debounce (
      .clk_i,
      .rst_ni,
      .frames_i   (debounce_i),
      .frame_i    (taken),
      .inputs_i,
      .idle_o     (inputs_ready),
      .levels_o   (levels),
      .debounced_o(debounced)
  );

  always_comb begin
    case (field_q)
      Seconds: data_o = seconds_q;
      Nanoseconds: data_o = 32'(nanoseconds_q);
      Quality: data_o = block_missing_q ? sagitta_abi::QualityMissing : 0;
      Inputs: data_o = 32'(debounced) << sagitta_abi::DebouncedShift | 32'(levels);
      default: data_o = {{32 - SampleBits{sample[SampleBits-1]}}, sample};
    endcase
  end

  always_ff @(posedge clk_i) begin
    if (taken) begin
      for (int n = 0; n < Channels; n++) samples_q[n] <= frame_samples_i[SampleBits*n+:SampleBits];
      seconds_q     <= seconds_i;
      nanoseconds_q <= nanoseconds_i;
      missing_q     <= missing_q || frame_missing_i;
      field_q       <= frame_q == '0 ? Seconds : Samples;
    end else if (sent) begin
      case (field_q)
        Seconds: field_q <= Nanoseconds;
        Nanoseconds: field_q <= Samples;
        Samples: begin
          channel_q <= channel_q + 1'b1;
          if (&channel_q) begin
            frame_q <= frame_q + 1'b1;
            field_q <= &frame_q ? Quality : Idle;
            if (&frame_q) begin
              block_missing_q <= missing_q;
              missing_q       <= 1'b0;
            end
          end
        end
        Quality: field_q <= Inputs;
        default: field_q <= Idle;
      endcase
    end
    if (frame_valid_i && !taken) begin
      frames_lost_o <= frames_lost_o + 1'b1;
      missing_q     <= 1'b1;
    end
    if (!rst_ni) begin
      field_q       <= Idle;
      channel_q     <= '0;
      frame_q       <= '0;
      missing_q     <= 1'b0;
      frames_lost_o <= '0;
    end
  end
endmodule
