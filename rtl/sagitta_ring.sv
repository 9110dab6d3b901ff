// Fills one ring in memory from a stream of fixed-size records.
//
// A record that finds the ring full is swallowed whole and counted, so a slow host never stalls the
// kernels. The others leave in bursts that end at 64-byte boundaries: 16 beats at most, as the
// Zynq's AXI3 ports demand, and never across a 4 KiB page.
//
// A record may end in a table whose words come column by column, and lie in memory row by row. Its
// words then leave one at a time, which saves the RAM that would hold the table.
module sagitta_ring #(
    parameter int RecordWords = 16,
    parameter int Columns = 0,  // 0: there is no table
    parameter int Rows = 2
) (
    input  logic        clk_i,
    input  logic        rst_ni,
    input  logic [31:0] data_i,
    input  logic        valid_i,
    output logic        ready_o,
    // Registers; base_i and slots_i must not change while rst_ni is high.
    input  logic [31:0] base_i,
    input  logic [15:0] slots_i,
    input  logic [31:0] consumed_i,
    output logic [31:0] produced_o,
    output logic [31:0] dropped_o,
    output logic        record_done_o,    // One clock, when produced_o has grown
    // A request stands, with all its words at hand, until burst_done_i.
    output logic        burst_request_o,
    output logic        burst_last_o,     // Of its record
    output logic [31:0] burst_address_o,
    output logic [ 4:0] burst_words_o,
    output logic [31:0] burst_data_o,
    output logic        burst_valid_o,
    input  logic        burst_ready_i,
    input  logic        burst_done_i
);
  localparam int CountW = $clog2(RecordWords + 1) > 5 ? $clog2(RecordWords + 1) : 5;
  localparam logic [CountW-1:0] Record = CountW'(RecordWords);

  // Admission
  logic [CountW-1:0] incoming_q;  // Words of this record still to come; 0 between records
  logic [15:0] admitted_q;  // Modulo 2^16, which is more than a ring can hold
  logic [15:0] unused_consumed;
  logic dropping_q, fifo_ready;
  logic [5:0] level;

  assign unused_consumed = consumed_i[31:16];
  assign ready_o = incoming_q != '0 && (dropping_q || fifo_ready);

  always_ff @(posedge clk_i) begin
    if (valid_i && incoming_q == '0) begin
      incoming_q <= Record;
      dropping_q <= admitted_q - consumed_i[15:0] >= slots_i;
    end else if (valid_i && ready_o) begin
      incoming_q <= incoming_q - 1'b1;
      if (incoming_q == CountW'(1)) begin
        if (dropping_q) dropped_o <= dropped_o + 1'b1;
        else admitted_q <= admitted_q + 1'b1;
      end
    end
    if (!rst_ni) begin
      incoming_q <= '0;
      admitted_q <= '0;
      dropped_o  <= '0;
    end
  end

  sagitta_fifo #(
      .Depth(32)
  ) u_fifo (
      .clk_i,
      .rst_ni,
      .data_i,
      .valid_i(valid_i && incoming_q != '0 && !dropping_q),
      .ready_o(fifo_ready),
      .data_o (burst_data_o),
      .valid_o(burst_valid_o),
      .ready_i(burst_ready_i),
      .level_o(level)
  );

  // Bursts
  logic [CountW-1:0] outgoing_q;  // Words of this record still to be written
  logic [15:0] slot_q;
  logic [4:0] longest;
  logic [29:0] stride;  // Words from this burst to the next
  logic sized_q;  // burst_words_o is that of the next burst

  if (Columns == 0) begin : g_in_order
    assign longest = 5'd16 - 5'(burst_address_o[5:2]);
    assign stride  = 30'(burst_words_o);
  end else begin : g_by_columns
    logic [$clog2(Rows)-1:0] row_q;
    logic in_table_q, last_row;

    assign last_row = row_q == $bits(row_q)'(Rows - 1);
    assign longest = 5'd1;
    assign stride = !in_table_q || burst_last_o ? 30'd1 :
                    last_row ? 30'(1 - (Rows - 1) * Columns) : 30'(Columns);

    always_ff @(posedge clk_i) begin
      in_table_q <= outgoing_q <= CountW'(Rows * Columns);
      if (burst_done_i) row_q <= last_row ? '0 : row_q + 1'b1;
      if (!in_table_q) row_q <= '0;
    end
  end

  always_ff @(posedge clk_i) begin
    burst_words_o <= Columns == 0 && outgoing_q < CountW'(longest) ? outgoing_q[4:0] : longest;
    burst_last_o <= outgoing_q <= CountW'(longest);
    sized_q <= rst_ni && !burst_done_i;
    burst_request_o <= rst_ni && !burst_done_i && sized_q && level >= 6'(burst_words_o);
  end

  always_ff @(posedge clk_i) begin
    record_done_o <= 1'b0;
    if (burst_done_i) begin
      burst_address_o <= burst_address_o + {stride, 2'b00};
      outgoing_q <= outgoing_q - CountW'(burst_words_o);
      if (burst_last_o) begin
        outgoing_q <= Record;
        produced_o <= produced_o + 1'b1;
        record_done_o <= 1'b1;
        slot_q <= slot_q + 1'b1;
        if (slot_q == slots_i - 1'b1) begin
          slot_q <= '0;
          burst_address_o <= base_i & ~32'h3;
        end
      end
    end
    if (!rst_ni) begin
      burst_address_o <= base_i & ~32'h3;
      outgoing_q <= Record;
      slot_q <= '0;
      produced_o <= '0;
      record_done_o <= 1'b0;
    end
  end
endmodule
