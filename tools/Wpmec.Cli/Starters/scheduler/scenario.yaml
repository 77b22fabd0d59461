# yaml-language-server: $schema=scenario.schema.json
name: starter-name
plugins: [Scheduler.cs]       # compiled when it changes
slots: 2000
replications: 3
arrivals: {scale: 0.5}
scheduler: {type: starter-name, reserve: 20 uJ}

# To compare it with the paper's schedulers:
# sweep:
#   arrivals.scale: [0.25, 0.5, 0.75]
#   scheduler.type: [starter-name, proposed, lco, fo, myopic]
