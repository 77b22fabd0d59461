# A scheduler in one C# file, which is compiled on load.
name: threshold
plugins: [Threshold.cs]
slots: 2000
arrivals: {scale: 0.6}
scheduler: {type: threshold, upload_above: 3 kb}
