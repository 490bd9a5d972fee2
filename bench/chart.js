const { times } = require('./verdict');

const [WIDTH, LEFT, TOP, ROW, BAR] = [820, 300, 44, 46, 15];
const SERIES = [
  ['native', 'addon', '#1f6feb'],
  ['typescript', 'fallback', '#9db8dd'],
];

/** An SVG of `rows`, each a `title`, a `peer` and the two engines' `ratios` to that peer. */
function chart(rows) {
  const largest = Math.max(...rows.flatMap(({ ratios }) => Object.values(ratios)));
  const x = (ratio) => Math.round(LEFT + (ratio / largest) * (WIDTH - LEFT - 60));
  const height = TOP + rows.length * ROW + 20;
  const text = (left, top, content, rest = '') =>
    `<text x="${left}" y="${top}"${rest}>${content}</text>`;
  const box = (left, top, width, color) =>
    `<rect x="${left}" y="${top}" width="${width}" height="${BAR}" fill="${color}"/>`;

  const legend = SERIES.flatMap(([, name, color], i) => [
    box(LEFT + i * 90, 12, BAR, color),
    text(LEFT + i * 90 + 20, 24, name),
  ]);
  const bars = rows.flatMap(({ title, peer, ratios }, row) => {
    const top = TOP + row * ROW;
    return [
      text(LEFT - 10, top + 12, title, ' text-anchor="end"'),
      text(LEFT - 10, top + 28, `against ${peer}`, ' text-anchor="end" fill="#666"'),
      ...SERIES.flatMap(([engine, , color], i) => [
        box(LEFT, top + i * (BAR + 1), x(ratios[engine]) - LEFT, color),
        text(x(Math.max(ratios[engine], 1)) + 5, top + i * (BAR + 1) + 12, times(ratios[engine])),
      ]),
    ];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" font-family="sans-serif" font-size="13">`,
    `<rect width="100%" height="100%" fill="#fff"/>`,
    ...legend,
    ...bars,
    `<path d="M${x(1)} ${TOP - 6}V${height - 24}" stroke="#222" stroke-dasharray="3"/>`,
    text(x(1), height - 8, "the peer's speed", ' text-anchor="middle"'),
    '</svg>\n',
  ].join('\n');
}

module.exports = { chart };
