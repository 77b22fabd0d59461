# yaml-language-server: $schema=scenario.schema.json
name: starter-name
plugins: [Channel.cs]         # compiled when it changes
arrivals: {scale: 0.5}
channel: {type: starter-name, blocking: 10%}
