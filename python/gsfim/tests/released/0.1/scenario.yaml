version: 1
preset: wide
nf: 8
naf: 4
order: 16-QAM
power-min: false
antenna-table: [[0], [2], [4], [6]]
detector: ep
channel: eva
snr: 12
