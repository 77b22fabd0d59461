function wpmec_serve(answer, result)
% WPMEC_SERVE  Answers the simulator over its socket until the run ends.
%   wpmec_serve(@decide) calls decision = decide(slot) once in every slot,
%   and again whenever the decision has asked to be woken.
%
%   slot has the fields of the protocol's slot message, and also network,
%   parameters, slots and seed. Values are in SI units, lists are columns,
%   and gains are (device, ap). Devices and access points count from 1, and
%   0 is none.
%
%   decision is a struct with any of the protocol's decided fields, such as:
%     cpu_hz    one frequency per device
%     wpt       a row [ap, power_w, duration_s] for each source
%     uploads   a row [device, ap, power_w, duration_s] for each upload,
%               under FDMA optionally with a fifth column, the share
%     computes  a row [device, cpu_hz, duration_s] for each CPU window
%     downloads a row [device, ap, power_w, duration_s] for each download
%     drops     the devices that drop their oldest task
%     samples   the devices that take a fresh sample
%     published a struct of your own numbers, which become metrics
%     wake_on   words such as {'arrival', 'done'}
%     wake_at_s a time in the slot
%     placements    a row [id, ap, server] for each task that is placed; ap 0
%                   is its own CPU, and the server may be left out or be 0
%     dropped_tasks the ids of the tasks that are dropped
%     speeds        a row [id, cpu_hz] for each task that is served
%     controls      a struct with the channel's controls, such as velocity
%   A WPT window that is a struct may have beams, with a complex row for each.
%   The vectors, and what is complex in slot.observed, are complex arrays.
%   Ids are no indexes: they count from 0, as in every other language.
%   For the cloud, give struct('id', id, 'ap', ap, 'server', 'cloud').
%   A window may have start_s as a further column. An upload has it after
%   the share, which is then NaN if it is left out.
%   In place of rows it takes a struct array, in which [] leaves a value out.
%   slot.plan is a decision in that form, to edit and return.
%
%   wpmec_serve(@observe, @result) is a metric. It calls
%   state = observe(state, slot) after each measured slot, at first with [],
%   and then values = result(state), which is a struct of numbers.
%
%   It needs MATLAB R2020b, or Octave 7 with the package instrument-control.
    if isempty(getenv('WPMEC_PORT'))
        error('wpmec:start', 'The simulator starts this script. Name it in a scenario, with transport: socket.');
    end
    if exist('OCTAVE_VERSION', 'builtin')
        pkg('load', 'instrument-control');
    end

    link = tcpclient('127.0.0.1', str2double(getenv('WPMEC_PORT')), 'Timeout', 600);
    send(link, getenv('WPMEC_SECRET'));
    receive(link, '');  % The start comes again, with the layout.
    send(link, '{"type": "ready", "protocol": 1, "layout": true}');
    [text, waiting] = receive(link, '');
    start = jsondecode(with_infinities(text));
    is_metric = isfield(start, 'role') && strcmp(start.role, 'metric');
    if is_metric ~= (nargin == 2)
        error('wpmec:start', 'A scheduler calls wpmec_serve(@decide), and a metric wpmec_serve(@observe, @result).');
    end
    state = [];
    observed = by_name(start.layout.observed);
    decided = by_name(start.layout.decided);
    [shown, controls] = deal(grouped(start.layout.observed), grouped(start.layout.decided));
    nothing = structfun(@blank, decided, 'UniformOutput', false);
    own = struct('published', @(values) own_numbers(values, 'published'), 'controls', @(values) encode_controls(values, controls));
    [text, waiting] = receive(link, waiting);
    slot = jsondecode(text);
    while strcmp(slot.type, 'slot')
        if isempty(slot.plan)
            slot.plan = nothing;
        else
            slot.plan = exact_plan(text);
        end
        slot = shaped(counted_from_one(slot, observed, decided), observed);
        slot.plan = with_beams_in_windows(slot.plan);
        if isfield(slot, 'observed')
            slot.observed = shaped(slot.observed, shown);
        end
        slot.network = start.network;
        slot.parameters = start.parameters;
        slot.slots = start.slots;
        slot.seed = start.seed;
        if is_metric
            state = answer(state, slot);
            send(link, '{"type": "observed"}');
        else
            send(link, encode(with_beams_apart(answer(slot)), decided, own));
        end
        [text, waiting] = receive(link, waiting);
        slot = jsondecode(text);
    end
    if is_metric
        send(link, ['{"type": "result", "values": ', own_numbers(result(state), 'The result'), '}']);
    end
end

function send(link, text)
    write(link, uint8([text, char(10)]));
end

function [text, waiting] = receive(link, waiting)
% One line, and the bytes that came after it.
    bytes = uint8(waiting);
    while ~any(bytes == 10)
        part = read(link, max(1, link.NumBytesAvailable), 'uint8');
        if isempty(part)
            error('wpmec:gone', 'The simulator has gone.');
        end
        bytes = [bytes, part(:).'];
    end
    last = find(bytes == 10, 1);
    text = native2unicode(bytes(1:last), 'UTF-8');
    waiting = bytes(last + 1:end);
end

function text = with_infinities(text)
% jsondecode refuses 1e999, but knows Infinity. Quoted text stays as it is.
    [quoted, between] = regexp(text, '"[^"\\]*(?:\\.[^"\\]*)*"', 'match', 'split');
    parts = [strrep(between, '1e999', 'Infinity'); quoted, {''}];
    text = [parts{:}];
end

function value = blank(field)
    value = [];
    if strcmp(field.form, 'array') && ~isfield(field, 'optional')
        value = zeros([field.shape(:).', 1, 1]);
    end
end

function plan = exact_plan(text)
% jsondecode may miss a number's last digit, which would interrupt a window. So it only gets each number's place.
    text = text(regexp(text, '"plan":', 'end', 'once') + 1:end);
    text = text(1:find(cumsum((text == '{') - (text == '}')) == 0, 1));
    [numbers, between] = regexp(text, '(?<=[:,\[])-?\d[\d.eE+-]*', 'match', 'split');
    parts = [between; strsplit(sprintf('%d ', 1:numel(numbers)), ' ')];
    plan = with_numbers(jsondecode([parts{:}]), str2double(numbers));
end

function value = with_numbers(value, numbers)
    if isstruct(value)
        for k = 1:numel(value)
            value(k) = structfun(@(member) with_numbers(member, numbers), value(k), 'UniformOutput', false);
        end
    elseif isnumeric(value)
        is_given = ~isnan(value);
        value(is_given) = numbers(value(is_given));
    end
end

function fields = grouped(list)
% The channel's own fields of a list.
    fields = by_name(list, true);
end

function fields = by_name(list, is_grouped)
% A list of the layout as a struct, with the columns of records likewise.
    if isstruct(list)
        list = num2cell(list);
    end
    fields = struct();
    for k = 1:numel(list)
        field = list{k};
        if isfield(field, 'group') ~= (nargin > 1 && is_grouped)
            continue;
        end
        field.name = regexprep(field.name, '.*\.', '');
        field.is_index = any(strcmp(field.kind, {'device', 'ap'}));
        if isfield(field, 'columns')
            field.columns = by_name(field.columns);
        end
        fields.(field.name) = field;
    end
end

function owners = counted_from_one(owners, fields, decided)
    for name = fieldnames(fields).'
        field = fields.(name{1});
        is_decision = isfield(field, 'form') && strcmp(field.form, 'decision');
        is_list = isfield(field, 'form') && any(strcmp(field.form, {'list', 'records'}));
        is_unlimited = isfield(field, 'unlimited') && ~isfield(field, 'form');
        if field.is_index || is_decision || is_list || is_unlimited
            for k = 1:numel(owners)
                value = owners(k).(field.name);
                % A null would drop out of [records.column], and shift the others.
                if isempty(value) && is_unlimited
                    value = Inf;
                elseif isempty(value) && field.is_index && isfield(field, 'optional')
                    value = 0;
                elseif field.is_index && ~ischar(value)
                    value = value + 1;
                elseif isfield(field, 'words')
                    if isempty(value)
                        value = cell(0, 1);
                    end
                elseif is_decision
                    value = counted_from_one(value, decided, decided);
                elseif isfield(field, 'columns') && isempty(value) && ~strcmp(field.name, 'tasks')
                    % An empty list still has its fields, so that it can be filtered. Scripts rely on tasks being [].
                    columns = fieldnames(field.columns);
                    value = cell2struct(cell(numel(columns), 0), columns, 1);
                elseif isfield(field, 'columns')
                    value = counted_from_one(value, field.columns, decided);
                end
                owners(k).(field.name) = value;
            end
        end
    end
end

function owner = shaped(owner, fields)
% Gives complex arrays and a channel's own their shapes, of which jsondecode may drop an axis of length 1.
    for name = fieldnames(fields).'
        field = fields.(name{1});
        if isfield(field, 'complex') && isfield(owner, field.name)
            parts = reshape(owner.(field.name), 2, []);
            owner.(field.name) = reshape(complex(parts(1, :), parts(2, :)), [field.shape(2:end).', 1, 1]);
        elseif isfield(field, 'group')
            owner.(field.name) = reshape(owner.(field.name), [field.shape(:).', 1, 1]);
        end
    end
end

function plan = with_beams_in_windows(plan)
    for weight = plan.beams(:).'
        plan.wpt(weight.window + 1).beams(weight.beam + 1, weight.antenna + 1) = complex(weight.real, weight.imaginary);
    end
    plan = rmfield(plan, intersect(fieldnames(plan), {'beams', 'controls'}));
end

function decision = with_beams_apart(decision)
% The protocol has a record for each weight, which names its window among those that last.
    if isfield(decision, 'beams') && ~isstruct(decision.beams) && ~isempty(decision.beams)
        error('wpmec:decision', 'Give beams in their window, as in decision.wpt = struct(''ap'', 1, ..., ''beams'', w).');
    elseif isfield(decision, 'wpt') && isfield(decision.wpt, 'beams')
        lasting = decision.wpt([decision.wpt.duration_s] ~= 0);
        decision.wpt = rmfield(decision.wpt, 'beams');
        decision.beams = zeros(0, 5);
        for k = 1:numel(lasting)
            weights = double(lasting(k).beams);
            if iscolumn(weights)
                weights = weights.';
            end
            [beam, antenna] = ndgrid(0:size(weights, 1) - 1, 0:size(weights, 2) - 1);
            decision.beams = [decision.beams; repmat(k - 1, numel(beam), 1), beam(:), antenna(:), real(weights(:)), imag(weights(:))];
        end
    end
end

function text = encode_controls(values, fields)
    if ~isstruct(values) || ~isscalar(values)
        error('wpmec:decision', 'controls must be one struct.');
    end
    members = fieldnames(values).';
    for k = 1:numel(members)
        if ~isfield(fields, members{k})
            error('wpmec:decision', 'The channel has no control %s; it has: %s.', members{k}, strjoin(fieldnames(fields).', ', '));
        end
        [value, shape] = deal(double(values.(members{k})), fields.(members{k}).shape(:).');
        sizes = size(value);
        if ~isequal(sizes(sizes ~= 1), shape(shape ~= 1)) && numel(value) * prod(shape) ~= 1
            error('wpmec:decision', 'The control %s has the size %s; it must be %s.', members{k}, mat2str(sizes), mat2str(shape));
        elseif any(imag(value(:))) || ~all(isfinite(value(:)))
            error('wpmec:decision', 'The control %s must be real and finite.', members{k});
        end
        members{k} = ['"', members{k}, '": ', nested_array(real(value), shape)];
    end
    text = ['{', strjoin(members, ', '), '}'];
end

function text = nested_array(values, shape)
    if numel(shape) > 1
        rows = num2cell(reshape(values, shape(1), []), 2).';
        text = strjoin(cellfun(@(row) nested_array(row, shape(2:end)), rows, 'UniformOutput', false), ',');
    else
        text = regexprep(sprintf('%.17g,', values), ',$', '');
    end
    if ~isempty(shape)
        text = ['[', text, ']'];
    end
end

function text = encode(owner, fields, own)
% jsonencode keeps too few digits to spend a battery exactly.
    names = fieldnames(owner);
    members = cell(1, numel(names));
    for k = 1:numel(names)
        if isfield(fields, names{k})
            value = encode_value(owner.(names{k}), fields.(names{k}));
        elseif isfield(own, names{k})
            value = own.(names{k})(owner.(names{k}));
        else
            error('wpmec:decision', 'There is no field %s; there are %s.', names{k}, strjoin([fieldnames(fields); fieldnames(own)].', ', '));
        end
        members{k} = ['"', names{k}, '": ', value];
    end
    text = ['{', strjoin(members, ', '), '}'];
end

function text = own_numbers(values, what)
% A struct of numbers and vectors that the user has named. NaN and [] stand for no value.
    if ~isstruct(values) || ~isscalar(values)
        error('wpmec:values', '%s must be one struct of numbers.', what);
    end
    members = fieldnames(values).';
    for k = 1:numel(members)
        value = values.(members{k});
        if isempty(value)
            value = NaN;
        elseif ~(isnumeric(value) || islogical(value)) || ~isvector(value) || any(imag(double(value)))
            error('wpmec:values', '%s must be a real number or vector.', members{k});
        end
        items = strrep(strrep(nested(real(double(value)), false), 'NaN', 'null'), 'Inf', '1e999');
        items = items(1:end - 1);
        if ~isscalar(value)
            items = ['[', items, ']'];
        end
        members{k} = [jsonencode(members{k}), ': ', items];
    end
    text = ['{', strjoin(members, ', '), '}'];
end

function text = encode_value(value, field)
    if isempty(value)
        items = '';
    elseif isstruct(value) && isfield(field, 'columns')
        records = arrayfun(@(record) encode(record, field.columns, struct()), value, 'UniformOutput', false);
        items = sprintf('%s,', records{:});
    elseif field.is_index && isfield(field, 'optional') && isnumeric(value) && isscalar(value) && (value == 0 || isnan(value))
        items = 'null,';
    elseif isfield(field, 'words') && ~(field.is_index && isnumeric(value))
        words = cellstr(value);
        items = sprintf('"%s",', words{:});
    elseif any(imag(double(value(:))))
        error('wpmec:decision', '%s has complex values; give real ones.', field.name);
    elseif isfield(field, 'columns')
        items = rows_as_records(real(double(value)), field);
    else
        items = nested(real(double(value)) - field.is_index, isfield(field, 'shape') && numel(field.shape) > 1);
    end
    text = items(1:end - 1);
    if isfield(field, 'form') || (numel(value) ~= 1 && ~ischar(value))
        text = ['[', text, ']'];
    end
end

function items = nested(values, has_rows)
% Each number, or each row as a list, and a comma.
    if has_rows
        items = sprintf(['[', strjoin(repmat({'%.17g'}, 1, size(values, 2)), ','), '],'], values.');
    else
        items = sprintf('%.17g,', values);
    end
end

function items = rows_as_records(rows, field)
% A JSON object and a comma for each row, which may end after the columns that it needs.
    names = fieldnames(field.columns).';
    needed = sum(structfun(@(column) ~isfield(column, 'optional'), field.columns));
    width = size(rows, 2);
    if width < needed || width > numel(names)
        error('wpmec:decision', 'Each row of %s must be [%s].', field.name, strjoin(names(1:max(needed, min(width, end))), ', '));
    end
    is_index = structfun(@(column) column.is_index, field.columns).';
    rows = rows - is_index(1:width);
    items = sprintf(['{"', strjoin(names(1:width), '": %.17g, "'), '": %.17g},'], rows.');
    for name = names(is_index & (1:numel(names)) > needed)
        items = regexprep(items, ['("', name{1}, '": )(-1|NaN)(?=[,}])'], '$1null');
    end
    for name = names(needed + 1:width - 1)
        items = strrep(items, ['"', name{1}, '": NaN'], ['"', name{1}, '": null']);
    end
end
