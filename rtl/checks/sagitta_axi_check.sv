// The rules of the core's two AXI ports, for both of their ends.
`define HANDSHAKE(channel, payload) \
    sagitta_handshake_check #(.Width($bits(payload))) u_``channel ( \
        .clk_i, .rst_ni, .valid_i(channel``valid), .ready_i(channel``ready), .data_i(payload))

module sagitta_axi_check (
    input logic clk_i, rst_ni,
    input logic [11:0] s_axi_awaddr, s_axi_araddr,
    input logic [31:0] s_axi_wdata, s_axi_rdata, m_axi_awaddr, m_axi_wdata,
    input logic [3:0] s_axi_wstrb, m_axi_awlen,
    input logic [1:0] s_axi_bresp, s_axi_rresp, m_axi_bresp,
    input logic s_axi_awvalid, s_axi_wvalid, s_axi_bvalid, s_axi_arvalid, s_axi_rvalid,
    input logic s_axi_awready, s_axi_wready, s_axi_bready, s_axi_arready, s_axi_rready,
    input logic m_axi_awvalid, m_axi_wvalid, m_axi_bvalid, m_axi_wlast,
    input logic m_axi_awready, m_axi_wready, m_axi_bready
);
  `HANDSHAKE(s_axi_aw, s_axi_awaddr);
  `HANDSHAKE(s_axi_w, {s_axi_wstrb, s_axi_wdata});
  `HANDSHAKE(s_axi_b, s_axi_bresp);
  `HANDSHAKE(s_axi_ar, s_axi_araddr);
  `HANDSHAKE(s_axi_r, {s_axi_rresp, s_axi_rdata});
  `HANDSHAKE(m_axi_aw, {m_axi_awlen, m_axi_awaddr});
  `HANDSHAKE(m_axi_w, {m_axi_wlast, m_axi_wdata});
  `HANDSHAKE(m_axi_b, m_axi_bresp);

  logic was_reset_q, write_owed_q, read_owed_q;
  logic [3:0] beats_q;

  always_ff @(posedge clk_i) begin
    was_reset_q <= !rst_ni;
    if (s_axi_bvalid && s_axi_bready) write_owed_q <= 1'b0;
    if (s_axi_wvalid && s_axi_wready) write_owed_q <= 1'b1;
    if (s_axi_rvalid && s_axi_rready) read_owed_q <= 1'b0;
    if (s_axi_arvalid && s_axi_arready) read_owed_q <= 1'b1;
    if (m_axi_wvalid && m_axi_wready) beats_q <= m_axi_wlast ? '0 : beats_q + 1'b1;
    if (!rst_ni) {write_owed_q, read_owed_q, beats_q} <= '0;
  end

  always_ff @(posedge clk_i) begin
    if (was_reset_q) begin
      assert (!(s_axi_bvalid || s_axi_rvalid || m_axi_awvalid || m_axi_wvalid))
      else $error("a channel is valid in reset");
    end
    if (rst_ni) begin
      assert ((!s_axi_bvalid || write_owed_q) && (!s_axi_rvalid || read_owed_q))
      else $error("an answer came without a request");
    end
    if (rst_ni && m_axi_wvalid) begin
      assert (m_axi_wlast == (beats_q == m_axi_awlen))
      else $error("WLAST does not match AWLEN");
    end
    if (rst_ni && m_axi_awvalid) begin
      assert (m_axi_awaddr[1:0] == '0 && 11'(m_axi_awaddr[11:2]) + 11'(m_axi_awlen) < 1024)
      else $error("a burst is misaligned or crosses a 4 KiB page");
    end
  end
endmodule

`undef HANDSHAKE
