// Makes a synchronous reset of at least eight clocks from one of any length at any moment, even
// while the clock stands. The logic behind it needs four clocks to pass it down.
module sagitta_reset (
    input  logic clk_i,
    input  logic async_rst_ni,
    output logic rst_no
);
  (* ASYNC_REG = "TRUE" *) logic [7:0] released_q;

  always_ff @(posedge clk_i or negedge async_rst_ni) begin
    if (!async_rst_ni) released_q <= '0;
    else released_q <= {released_q[6:0], 1'b1};
  end

  // released_q falls at any moment, so it is an asynchronous input like any other.
  sagitta_sync u_sync (
      .clk_i,
      .async_i(released_q[7]),
      .sync_o (rst_no)
  );
endmodule
