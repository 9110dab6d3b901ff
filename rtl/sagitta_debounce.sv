// Debounces the digital inputs, a frame at a time. An input takes a new level in the frame that is
// frames_i after the first with that level, if all between had it too. The first frame sets them.
//
// The inputs share one counter's logic, and take a clock each.
module sagitta_debounce #(
    parameter int Inputs = 12
) (
    input  logic              clk_i,
    input  logic              rst_ni,
    input  logic [      12:0] frames_i,
    input  logic              frame_i,      // Only while idle_o
    input  logic [Inputs-1:0] inputs_i,
    output logic              idle_o,       // The two below belong to the last frame
    output logic [Inputs-1:0] levels_o,
    output logic [Inputs-1:0] debounced_o
);
  localparam int IndexW = $clog2(Inputs);

  logic [12:0] lasted[0:Inputs-1];
  logic [IndexW-1:0] index_q;
  logic started_q, differs, accept;

  // Both vectors rotate once, so that the input in turn is bit 0.
  assign differs = levels_o[0] != debounced_o[0];
  assign accept  = !started_q || !differs || lasted[index_q] == frames_i;

  always_ff @(posedge clk_i) begin
    if (!idle_o) begin
      lasted[index_q] <= accept ? '0 : lasted[index_q] + 1'b1;
      levels_o        <= {levels_o[0], levels_o[Inputs-1:1]};
      debounced_o     <= {accept ? levels_o[0] : debounced_o[0], debounced_o[Inputs-1:1]};
      index_q         <= index_q + 1'b1;
      if (index_q == IndexW'(Inputs - 1)) begin
        idle_o    <= 1'b1;
        started_q <= 1'b1;
      end
    end else if (frame_i) begin
      levels_o <= inputs_i;
      index_q  <= '0;
      idle_o   <= 1'b0;
    end
    if (!rst_ni) begin
      idle_o    <= 1'b1;
      started_q <= 1'b0;
    end
  end
endmodule
