# yaml-language-server: $schema=scenario.schema.json
name: starter-name
plugins: [Arrivals.cs]        # compiled when it changes
arrivals: {type: starter-name, mean: 1 kb, period: 5 s}
