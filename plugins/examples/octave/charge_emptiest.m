function decision = charge_emptiest(slot)
% Charges the emptiest battery, and computes everything locally. Values are in SI units, and indexes count from 1.
    net = slot.network;
    needed = slot.backlog_bits .* net.cycles_per_bit / net.compute_s;
    affordable = (slot.battery_j ./ (net.cpu_energy_coefficient * net.compute_s)) .^ (1/3);
    decision.cpu_hz = min(min(needed, affordable), net.max_cpu_hz);

    [level, emptiest] = min(slot.battery_j);
    if level < slot.parameters.reserve_j
        [~, ap] = max(slot.downlink(emptiest, :));
        decision.wpt = [ap, net.max_wpt_power_w(ap), net.radio_s];
    end

    % To offload as well: decision.uploads = [device, ap, power_w, duration_s], with a row for each upload.
end
