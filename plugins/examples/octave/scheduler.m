% A scheduler in MATLAB syntax that speaks JSON lines: it charges the emptiest battery and computes locally.
% The protocol's indexes count from 0, and MATLAB's from 1.
start = jsondecode(input('', 's'));
net = start.network;
fprintf('%s\n', jsonencode(struct('type', 'ready', 'protocol', 1)));

while true
    % input() flushes what was printed before it waits.
    slot = jsondecode(input('', 's'));
    if strcmp(slot.type, 'end')
        break
    end

    needed = slot.backlog_bits .* net.cycles_per_bit / net.compute_s;
    affordable = (slot.battery_j ./ (net.cpu_energy_coefficient * net.compute_s)) .^ (1/3);
    decision = struct('cpu_hz', min(min(needed, affordable), net.max_cpu_hz));

    [level, emptiest] = min(slot.battery_j);
    if level < start.parameters.reserve_j
        [~, ap] = max(slot.downlink(emptiest, :));
        decision.wpt = struct('ap', ap - 1, 'power_w', net.max_wpt_power_w(ap), 'duration_s', net.radio_s);
    end
    fprintf('%s\n', jsonencode(decision));
end
