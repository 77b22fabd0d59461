# yaml-language-server: $schema=scenario.schema.json
name: starter-name
plugins: [Harvester.cs]       # compiled when it changes
arrivals: {scale: 0.5}
harvester: {type: starter-name, efficiency: 60%, saturation: 5 mW}
