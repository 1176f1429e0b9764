// Draws the flow in a square cavity: streamlines over its speed.

/** Speeds on the right and top faces of each cell, with a ring of ghost cells. Row 0 is at the bottom. */
export interface Flow {
  readonly u: readonly (readonly number[])[];
  readonly v: readonly (readonly number[])[];
}

type Grid = readonly (readonly number[])[];

const SIDE = 720;
const MARGIN = 40;
const TOP = 120;

/** Red, green and blue, from rest to the lid's speed. */
const PALETTE = [
  [15, 24, 48],
  [32, 78, 140],
  [36, 150, 160],
  [150, 205, 110],
  [253, 231, 120],
];

/** Streamlines, as shares of the main vortex's strength. The negative ones turn the other way, in the corners. */
const MAIN_LEVELS = [0.0001, 0.002, 0.015, 0.06, 0.15, 0.28, 0.43, 0.58, 0.72, 0.85, 0.94, 0.99];
const EDDY_LEVELS = [-3e-6, -1.2e-5, -4e-5, -9e-5];

/** An SVG document. */
export function drawFlow(title: string, details: string, flow: Flow): string {
  const stream = streamFunction(flow);
  const strength = stream.flat().reduce((a, b) => Math.min(a, b));
  const streamlines = (levels: readonly number[]) => levels.map((level) => contour(stream, level * strength)).join("");
  const width = SIDE + 2 * MARGIN;
  const height = TOP + SIDE + 80;
  const stops = PALETTE.map(
    (color, at) => `<stop offset="${at / (PALETTE.length - 1)}" stop-color="rgb(${color.join()})"/>`,
  );
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="14">
<title>${title}</title>
<linearGradient id="speeds">${stops.join("")}</linearGradient>
<rect width="${width}" height="${height}" fill="#0f141c"/>
<text x="${MARGIN}" y="50" font-size="26" font-weight="bold" fill="#f2f5fa">${title}</text>
<text x="${MARGIN}" y="74" fill="#93a0b5">${details}. Streamlines over speed; the orange eddies turn against the rest.</text>
<g transform="translate(${MARGIN} ${TOP})" fill="none" stroke-linecap="round">
<g shape-rendering="crispEdges">${drawSpeeds(flow)}</g>
<path d="${streamlines(MAIN_LEVELS)}" stroke="#fff" stroke-width="1.3"/>
<path d="${streamlines(EDDY_LEVELS)}" stroke="#ff9d76" stroke-width="1.3"/>
<path d="M0 0V${SIDE}H${SIDE}V0" stroke="#93a0b5" stroke-width="3"/>
<path d="M0 -14H${SIDE}m-12 -7l12 7l-12 7" stroke="#f2f5fa" stroke-width="2"/>
<rect y="${SIDE + 24}" width="${SIDE}" height="12" fill="url(#speeds)"/>
<g fill="#93a0b5" text-anchor="middle">${[0, 0.05, 0.25, 0.5, 1].map(drawTick).join("")}</g>
</g>
</svg>
`;
}

/** Most of the fluid is slow, so colours follow the square root of the speed. */
const shadeOf = (speed: number): number => Math.sqrt(Math.min(speed, 1));

const drawTick = (speed: number): string =>
  `<text x="${(shadeOf(speed) * SIDE).toFixed(0)}" y="${SIDE + 56}">${speed}</text>`;

function colorOf(speed: number): string {
  const place = shadeOf(speed) * (PALETTE.length - 1);
  const below = Math.min(Math.floor(place), PALETTE.length - 2);
  const mixed = PALETTE[below].map((low, channel) => low + (place - below) * (PALETTE[below + 1][channel] - low));
  return `rgb(${mixed.map(Math.round).join()})`;
}

function drawSpeeds({ u, v }: Flow): string {
  const cells = u.length - 2;
  const squares: string[] = [];
  for (let row = 1; row <= cells; row++) {
    for (let column = 1; column <= cells; column++) {
      const speed = Math.hypot(u[row][column - 1] + u[row][column], v[row - 1][column] + v[row][column]) / 2;
      squares.push(`<path d="M${column - 1} ${cells - row}h1v1h-1z" fill="${colorOf(speed)}"/>`);
    }
  }
  return `<g transform="scale(${SIDE / cells})">${squares.join("")}</g>`;
}

/** At each corner of the cells, how much fluid passes between it and the floor. Streamlines are its contours. */
function streamFunction({ u }: Flow): Grid {
  const cells = u.length - 2;
  const stream = [new Array<number>(cells + 1).fill(0)];
  for (let row = 1; row <= cells; row++)
    stream.push(stream[row - 1].map((below, column) => below + u[row][column] / cells));
  return stream;
}

/** Marching squares: in each cell, a line between the points where its sides cross the level. */
function contour(grid: Grid, level: number): string {
  const cells = grid.length - 1;
  let path = "";
  for (let row = 0; row < cells; row++) {
    for (let column = 0; column < cells; column++) {
      const corners = [
        [0, 0],
        [0, 1],
        [1, 1],
        [1, 0],
      ].map(([up, right]) => ({
        x: ((column + right) * SIDE) / cells,
        y: ((cells - row - up) * SIDE) / cells,
        excess: grid[row + up][column + right] - level,
      }));
      const crossings = corners.flatMap((from, at) => {
        const to = corners[(at + 1) % corners.length];
        if (from.excess < 0 === to.excess < 0) return [];
        const share = from.excess / (from.excess - to.excess);
        return `${(from.x + share * (to.x - from.x)).toFixed(1)} ${(from.y + share * (to.y - from.y)).toFixed(1)}`;
      });
      path += crossings.map((point, at) => `${at % 2 === 0 ? "M" : "L"}${point}`).join("");
    }
  }
  return path;
}
