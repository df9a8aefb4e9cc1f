import type { PoolPlayer, PoolTicket } from "@/server/core/matching/types";
import { parseQueueConfig } from "@/server/core/queue-config";

const PING = { id: "ping", type: "latency", max: 80, expand: [{ afterSeconds: 20, max: 150 }] };
const SKILL = { id: "skill", type: "spread", attribute: "rating", weight: 1 };

export const DUELS = parseQueueConfig({
  teams: [{ name: "side", count: 2, size: 1 }],
  attributes: {
    playStyle: { type: "choice", values: ["casual", "competitive"], default: "casual", source: "player" },
    toxicity: { type: "choice", values: ["low", "medium", "high"], default: "low" },
  },
  rules: [
    { ...SKILL, max: 100, expand: [{ afterSeconds: 10, max: 200 }] },
    PING,
    { id: "style", type: "same", attribute: "playStyle", expand: [{ afterSeconds: 45, enabled: false }] },
    { id: "conduct", type: "atMost", attribute: "toxicity", value: "medium" },
  ],
});

export const SQUADS = parseQueueConfig({
  teams: [{ name: "team", count: 2, size: 5 }],
  rules: [{ ...SKILL, max: 400 }, { id: "fair", type: "teamBalance", attribute: "rating", max: 50, weight: 4 }, PING],
});

/** Made-up regions on a flat map whose unit is a millisecond of ping, with each one's share of the players. */
const REGIONS = [
  { name: "europe-west", x: 0, y: 0, share: 0.24 },
  { name: "europe-east", x: 25, y: 5, share: 0.22 },
  { name: "america-east", x: -85, y: 0, share: 0.2 },
  { name: "america-west", x: -150, y: 10, share: 0.12 },
  { name: "america-south", x: -110, y: -125, share: 0.05 },
  { name: "asia-south", x: 170, y: -50, share: 0.08 },
  { name: "asia-east", x: 230, y: 0, share: 0.05 },
  { name: "oceania", x: 250, y: -130, share: 0.04 },
];
const PARTY_SIZES = [1, 1, 1, 1, 1, 1, 2, 2, 3, 5];

export function seededRandom(seed: number): () => number {
  let state = (seed * 16807 + 12345) % 2147483647;
  return () => (state = (state * 16807) % 2147483647) / 2147483647;
}

/** Normally distributed ratings, and homes scattered around the regions so that about a tenth have none within 80 ms. */
export function generatePool(playerCount: number, seed: number, withParties = false): PoolTicket[] {
  const random = seededRandom(seed);
  const normal = (): number => Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
  const tickets: PoolTicket[] = [];
  for (let made = 0; made < playerCount;) {
    const size = Math.min(
      playerCount - made,
      withParties ? PARTY_SIZES[Math.floor(random() * PARTY_SIZES.length)]! : 1,
    );
    let roll = random();
    const near = REGIONS.find(({ share }) => (roll -= share) < 0) ?? REGIONS[0]!;
    const [x, y] = [near.x + 35 * normal(), near.y + 35 * normal()];
    const rating = 1650 + 380 * normal();
    const playStyle = random() < 0.6 ? "casual" : "competitive";
    const players = Array.from({ length: size }, (): PoolPlayer => {
      const conduct = random();
      const lastMileMs = 20 * random();
      return {
        id: `p${++made}`,
        rating: Math.round(rating + (size > 1 ? 60 * normal() : 0)),
        attributes: { playStyle, toxicity: conduct < 0.8 ? "low" : conduct < 0.97 ? "medium" : "high" },
        latencies: Object.fromEntries(
          REGIONS.map((region) => [region.name, Math.round(lastMileMs + Math.hypot(region.x - x, region.y - y))]),
        ),
      };
    });
    tickets.push({ id: `t${tickets.length + 1}`, sinceMs: 0, players, filters: {} });
  }
  return tickets;
}

type Reshape = (ticket: PoolTicket, index: number) => PoolTicket;

const withRating =
  (rating: (index: number) => number): Reshape =>
  (ticket, index) => ({ ...ticket, players: ticket.players.map((player) => ({ ...player, rating: rating(index) })) });

/** Pools that make simpler matchers quadratic. */
export const HARD_POOLS: Record<string, Reshape> = {
  "nobody can match (ratings far apart)": withRating((index) => ((index * 7919) % 1_000_003) * 1000),
  "nobody can match (filters refuse all)": (ticket, index) => ({
    ...ticket,
    filters: { rating: { min: 10_000 + index } },
  }),
  "all ratings equal": withRating(() => 1500),
  "a private code each": (ticket, index) => ({ ...ticket, filters: { code: `code-${index}` } }),
  "a rating filter each": (ticket, index) => {
    const { rating } = ticket.players[0]!;
    return { ...ticket, filters: { rating: { min: rating - (index % 97), max: rating + (index % 89) } } };
  },
};
