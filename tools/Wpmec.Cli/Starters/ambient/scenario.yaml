# yaml-language-server: $schema=scenario.schema.json
name: starter-name
plugins: [Ambient.cs]         # compiled when it changes
arrivals: {scale: 0.5}
ambient: {type: starter-name, peak: 50 uW, day: 10 s}
