// A stream FIFO. The read is registered, so a deep one maps to block RAM.
module sagitta_fifo #(
    parameter int Width = 32,
    parameter int Depth = 32  // A power of two; the output register holds one word more
) (
    input  logic                   clk_i,
    input  logic                   rst_ni,
    input  logic [      Width-1:0] data_i,
    input  logic                   valid_i,
    output logic                   ready_o,
    output logic [      Width-1:0] data_o,
    output logic                   valid_o,
    input  logic                   ready_i,
    output logic [$clog2(Depth):0] level_o
);
  localparam int AddrW = $clog2(Depth);

  logic [Width-1:0] words[0:Depth-1];
  logic [AddrW:0] write_q, read_q, stored;

  assign stored  = write_q - read_q;
  assign ready_o = !stored[AddrW];
  assign level_o = stored + {{AddrW{1'b0}}, valid_o};

  always_ff @(posedge clk_i) begin
    if (valid_i && ready_o) begin
      words[write_q[AddrW-1:0]] <= data_i;
      write_q <= write_q + 1'b1;
    end
    if (ready_i) valid_o <= 1'b0;
    if (stored != '0 && (ready_i || !valid_o)) begin
      data_o  <= words[read_q[AddrW-1:0]];
      valid_o <= 1'b1;
      read_q  <= read_q + 1'b1;
    end
    if (!rst_ni) begin
      write_q <= '0;
      read_q  <= '0;
      valid_o <= 1'b0;
    end
  end
endmodule
