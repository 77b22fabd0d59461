function wpmec_serve(decide)
% WPMEC_SERVE  Answers the simulator over its socket until the run ends.
%   wpmec_serve(@decide) calls decision = decide(slot) once in every slot.
%
%   slot has the fields of the protocol's slot message, and also network,
%   parameters, slots and seed. Values are in SI units, lists are columns,
%   and gains are (device, ap). In slot.tasks, device and ap count from 1,
%   and ap is 0 for none.
%
%   decision is a struct with any of these fields. Indexes count from 1.
%     cpu_hz    one frequency per device
%     wpt       a row [ap, power_w, duration_s] for each source
%     uploads   a row [device, ap, power_w, duration_s] for each upload,
%               under FDMA optionally with a fifth column, the share
%     drops     the devices that drop their oldest task
%
%   It needs MATLAB R2020b, or Octave 7 with the package instrument-control.
    if isempty(getenv('WPMEC_PORT'))
        error('wpmec:start', 'The simulator starts this scheduler. Name it in a scenario, with transport: socket.');
    end
    if exist('OCTAVE_VERSION', 'builtin')
        pkg('load', 'instrument-control');
    end

    link = tcpclient('127.0.0.1', str2double(getenv('WPMEC_PORT')), 'Timeout', 600);
    send(link, getenv('WPMEC_SECRET'));
    start = jsondecode(with_infinities(receive(link)));
    send(link, '{"type": "ready", "protocol": 1}');
    slot = jsondecode(receive(link));
    while strcmp(slot.type, 'slot')
        slot.network = start.network;
        slot.parameters = start.parameters;
        slot.slots = start.slots;
        slot.seed = start.seed;
        for k = 1:numel(slot.tasks)
            slot.tasks(k).device = slot.tasks(k).device + 1;
            slot.tasks(k).ap = slot.tasks(k).ap + 1;
        end
        send(link, encode(decide(slot)));
        slot = jsondecode(receive(link));
    end
end

function send(link, text)
    write(link, uint8([text, char(10)]));
end

function text = receive(link)
% The two sides take turns, so all that waits belongs to one message.
    bytes = uint8([]);
    while isempty(bytes) || bytes(end) ~= 10
        part = read(link, max(1, link.NumBytesAvailable), 'uint8');
        if isempty(part)
            error('wpmec:gone', 'The simulator has gone.');
        end
        bytes = [bytes, part(:).'];
    end
    text = native2unicode(bytes, 'UTF-8');
end

function text = with_infinities(text)
% jsondecode refuses 1e999, but knows Infinity. Quoted text stays as it is.
    [quoted, between] = regexp(text, '"[^"\\]*(?:\\.[^"\\]*)*"', 'match', 'split');
    parts = [strrep(between, '1e999', 'Infinity'); quoted, {''}];
    text = [parts{:}];
end

function text = encode(decision)
% jsonencode keeps too few digits to spend a battery exactly.
    names = fieldnames(decision);
    fields = cell(1, numel(names));
    for k = 1:numel(names)
        value = double(decision.(names{k}));
        if any(imag(value(:)))
            error('wpmec:decision', '%s has complex values; give real ones.', names{k});
        end
        value = real(value);
        switch names{k}
            case 'wpt'
                items = records(value, 'wpt', 1, {'ap', 'power_w', 'duration_s'});
            case 'uploads'
                columns = {'device', 'ap', 'power_w', 'duration_s', 'share'};
                items = records(value, 'uploads', 2, columns(1:4 + (size(value, 2) > 4)));
            case 'drops'
                items = sprintf('%.17g,', value - 1);
            otherwise
                items = sprintf('%.17g,', value);
        end
        fields{k} = ['"', names{k}, '": [', items(1:end - 1), ']'];
    end
    text = ['{', strjoin(fields, ', '), '}'];
end

function items = records(rows, name, indexes, columns)
% A JSON object and a comma for each row, whose first columns are indexes.
    items = '';
    if isempty(rows)
        return
    end
    if size(rows, 2) ~= numel(columns)
        error('wpmec:decision', 'Each row of %s must be [%s].', name, strjoin(columns, ', '));
    end
    rows(:, 1:indexes) = rows(:, 1:indexes) - 1;
    items = sprintf(['{"', strjoin(columns, '": %.17g, "'), '": %.17g},'], rows.');
end
