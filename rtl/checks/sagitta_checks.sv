// Attaches the checks to the design. Every simulation has them; synthesis leaves this folder out.
// The assertions are immediate: Verilator would copy the operands of a concurrent one at every step.
`define STREAM(name) \
    bind sagitta_kernels sagitta_handshake_check u_check_``name ( \
        .clk_i, .rst_ni, .valid_i(name``_valid), .ready_i(name``_ready), .data_i(name``_data))

`STREAM(block);
`STREAM(raw);
`STREAM(samples);
`STREAM(sums);
`STREAM(powers);
`STREAM(crossings);
`STREAM(marks);
`STREAM(decimated);
`STREAM(points);

bind sagitta_ring sagitta_handshake_check u_check_records (
    .clk_i, .rst_ni, .valid_i, .ready_i(ready_o), .data_i
);
bind sagitta_ring sagitta_ring_check #(.RecordWords(RecordWords)) u_check (.*);
bind sagitta_core sagitta_axi_check u_check (.*);

`undef STREAM
