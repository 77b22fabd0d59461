description: What does it cost when devices cannot upload while any access point sends power?
replications: 10
sweep:
  arrivals.scale: {from: 0.2, to: 0.8, step: 0.1}
  network:
    - {label: SWIPT, swipt: true}
    - {label: no SWIPT, swipt: false}
  scheduler.type: [proposed, priced]
baseline: SWIPT
