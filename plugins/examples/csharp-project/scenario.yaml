# A compiled plugin with a private dependency. docs/guides/csharp.md says how to build it into bin/plugin.
name: heavy-tail
plugins: [bin/plugin]
slots: 2000
arrivals: {type: heavy-tail, min: 500 b, shape: 2.5}
