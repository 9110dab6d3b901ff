// The register frames that set up an AD7606C-18, one for each step.
//
// A setting takes three: its write, a read, and the read again, which brings the answer. The first
// read puts the converter in register mode, and the last step takes it out.
module sagitta_ad7606_script (
    input  logic [ 5:0] step_i,
    output logic [23:0] command_o,
    output logic        has_crc_o,  // The frame has 24 bits instead of 16
    output logic [ 7:0] mask_o,     // The bits of the answer that must equal expected_o
    output logic [ 7:0] expected_o,
    output logic        last_o,
    output logic [ 5:0] next_o,
    // From here on the script changes nothing, and shows that the converter is alive and set up.
    output logic [ 5:0] probe_o
);
  localparam logic [1:0] Write = 2'd0;
  localparam logic [1:0] Ask = 2'd1;
  localparam logic [1:0] Check = 2'd2;

  localparam logic [3:0] Identity = 4'd0;
  localparam logic [3:0] Diagnostics = 4'd8;
  localparam logic [3:0] Leave = 4'd9;

  localparam logic [5:0] DiagnosticsAddress = 6'h21;
  localparam logic [7:0] Read = 8'h40;

  // x^8 + x^2 + x + 1, from 0. Of a frame of zeros it is 0.
  function automatic logic [7:0] crc8(input logic [15:0] frame);
    crc8 = '0;
    for (int n = 15; n >= 0; n--) crc8 = (crc8 << 1) ^ (crc8[7] != frame[n] ? 8'h07 : 8'h00);
  endfunction

  localparam logic [7:0] ProbeCrc = crc8({Read | 8'(DiagnosticsAddress), 8'h00});

  logic [3:0] setting;
  logic [1:0] action;
  logic [5:0] address;

  assign {setting, action} = step_i;

  always_comb begin
    case (setting)
      Identity: {address, expected_o} = {6'h2f, 8'h30};  // The high nibble names the C-18
      4'd1: {address, expected_o} = {6'h02, 8'h00};  // One data line, no status byte
      4'd2: {address, expected_o} = {6'h03, 8'h33};  // +-10 V, single-ended, two channels each
      4'd3: {address, expected_o} = {6'h04, 8'h33};
      4'd4: {address, expected_o} = {6'h05, 8'h33};
      4'd5: {address, expected_o} = {6'h06, 8'h33};
      4'd6: {address, expected_o} = {6'h07, 8'h00};  // 25 kHz bandwidth
      4'd7: {address, expected_o} = {6'h08, 8'h00};  // No oversampling
      Diagnostics: {address, expected_o} = {DiagnosticsAddress, 8'h04};  // CRC on
      default: {address, expected_o} = '0;
    endcase
  end

  always_comb begin
    if (action == Write && setting != Identity) command_o = {8'(address), expected_o, 8'h00};
    else command_o = {Read | 8'(address), 8'h00, has_crc_o ? ProbeCrc : 8'h00};
  end

  assign has_crc_o = step_i > {Diagnostics, Write};
  assign mask_o    = action != Check ? 8'h00 : setting == Identity ? 8'hf0 : 8'hff;
  assign last_o    = setting == Leave;
  assign next_o    = action == Check ? {setting + 1'b1, Write} : step_i + 1'b1;
  assign probe_o   = {Diagnostics, Ask};
endmodule
