// Draws clusters of locations on a map of the United States.
import { geoAlbersUsa, geoPath } from "d3-geo";
import { feature, mesh } from "topojson-client";

export type Location = [longitude: number, latitude: number];

export interface Cluster {
  readonly name: string;
  readonly center: Location;
  readonly locations: readonly Location[];
}

type Atlas = Parameters<typeof mesh>[0];

const WIDTH = 1200;
const HEIGHT = 800;

const projection = geoAlbersUsa()
  .scale(1450)
  .translate([WIDTH / 2 + 10, HEIGHT / 2 + 30]);
const outline = geoPath(projection).digits(1);

/** An SVG document. `atlas` is TopoJSON with the objects `land` and `states`. */
export function drawMap(title: string, clusters: readonly Cluster[], atlas: Atlas): string {
  const { land, states } = atlas.objects;
  const borders = mesh(atlas, states as Parameters<typeof mesh>[1], (a, b) => a !== b);
  const offTheMap = clusters.flatMap(({ locations }) => locations).filter((location) => !project(location)).length;
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif">
<title>${escape(title)}</title>
<rect width="${WIDTH}" height="${HEIGHT}" fill="#0f141c"/>
<path d="${outline(feature(atlas, land))}" fill="#1b2330"/>
<path d="${outline(borders)}" fill="none" stroke="#39455a" stroke-width="0.7"/>
${clusters.map(drawDots).join("\n")}
${clusters.map(drawCenter).join("\n")}
<text x="40" y="50" font-size="26" font-weight="bold" fill="#f2f5fa">${escape(title)}</text>
<text x="40" y="74" font-size="14" fill="#93a0b5">k-means on longitude and latitude. \
${offTheMap} codes in the Caribbean and the Pacific lie off this map.</text>
</svg>
`;
}

/** A line of no length with round caps is the shortest way to write a dot. */
function drawDots({ locations }: Cluster, index: number): string {
  const dots = new Set(locations.flatMap((location) => project(location)?.join(" ") ?? []));
  const path = [...dots].map((dot) => `M${dot}h0`).join("");
  return `<path d="${path}" stroke="${colorOf(index)}" stroke-width="1.9" stroke-linecap="round" opacity="0.9"/>`;
}

function drawCenter({ center, name }: Cluster, index: number): string {
  const position = project(center);
  if (!position) return "";
  // Above and below in turn, to keep neighbours' names apart.
  const label = (paint: string) => `<text y="${index % 2 ? 24 : -14}" ${paint}>${escape(name)}</text>`;
  return `<g transform="translate(${position.join(" ")})" font-size="13" font-weight="bold" text-anchor="middle">
<circle r="7" fill="${colorOf(index)}" stroke="#fff" stroke-width="2.5"/>
${label('stroke="#0f141c" stroke-width="4" stroke-linejoin="round"')}${label('fill="#fff"')}
</g>`;
}

function project([longitude, latitude]: Location): string[] | undefined {
  return projection([longitude, latitude])?.map((pixels) => pixels.toFixed(1));
}

/** Steps of the golden angle keep consecutive clusters, which tend to be neighbours, far apart in hue. */
function colorOf(index: number): string {
  return `hsl(${Math.round(index * 137.5 + 195) % 360}, 75%, 63%)`;
}

function escape(text: string): string {
  return text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}
