// A whole game backend: it signs players in, allocates sessions, admits players and reports results.
// The game is one throw of a die for each team. docs/integration.md shows how to run it.
import { randomInt } from "node:crypto";
import { createServer } from "node:http";
import { createRemoteJWKSet, jwtVerify } from "jose";
import { Webhook } from "standardwebhooks";

const { MATCHWRIGHT_API_KEY, ALLOCATOR_SECRET } = process.env;
const { MATCHWRIGHT_URL = "http://127.0.0.1:3000", GAME_URL = "http://127.0.0.1:4000" } = process.env;
if (!MATCHWRIGHT_API_KEY || !ALLOCATOR_SECRET) throw new Error("Set MATCHWRIGHT_API_KEY and ALLOCATOR_SECRET.");

const allocatorCalls = new Webhook(ALLOCATOR_SECRET);
const joinKeys = createRemoteJWKSet(new URL("/api/v1/join-tokens/keys", MATCHWRIGHT_URL));
/** The games that are running, by match id. */
const games = new Map();

async function matchwright(method, path, body) {
  const response = await fetch(new URL(`/api/v1${path}`, MATCHWRIGHT_URL), {
    method,
    headers: { authorization: `Bearer ${MATCHWRIGHT_API_KEY}`, "content-type": "application/json" },
    body: JSON.stringify(body),
  });
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error.message);
  return answer;
}

/** Gives a player a token for Matchwright. A real game checks a password or a platform's ticket first. */
async function signIn(text) {
  const { name } = JSON.parse(text);
  const player = `/players/${encodeURIComponent(`dice:${name}`)}`;
  await matchwright("PUT", player, { name });
  return matchwright("POST", `${player}/tokens`, { ttlMinutes: 60 });
}

/** Matchwright calls this to create, start and destroy a match's session. Any call may come twice. */
function allocate(text, headers) {
  const { type, data } = allocatorCalls.verify(text, headers);
  console.log(type, data.matchId);
  if (type === "session.destroy") games.delete(data.matchId);
  if (type !== "session.create") return {};

  if (!games.has(data.matchId)) {
    const absent = new Set(data.teams.flatMap((team) => team.players.map((player) => player.id)));
    games.set(data.matchId, { absent, throws: data.teams.map(() => randomInt(1, 7)) });
  }
  return { id: `table-${data.matchId}`, connection: { url: `${GAME_URL}/join` } };
}

/** Admits a player whose join token is good. When the last one has come, the highest throw wins. */
async function join(text) {
  const { payload } = await jwtVerify(JSON.parse(text).joinToken, joinKeys, { audience: "matchwright:join" });
  const game = games.get(payload.matchId);
  if (!game) throw new Error("That match is not being played here.");

  game.absent.delete(payload.sub);
  if (game.absent.size === 0) {
    const ranks = game.throws.map((own) => 1 + game.throws.filter((other) => other > own).length);
    await matchwright("POST", `/matches/${payload.matchId}/result`, { ranks });
  }
  return { thrown: game.throws[payload.team] };
}

const ROUTES = {
  "GET /": () => ({ games: games.size }),
  "POST /sign-in": signIn,
  "POST /allocator": allocate,
  "POST /join": join,
};

async function readText(request) {
  let text = "";
  for await (const chunk of request.setEncoding("utf8")) {
    text += chunk;
    if (text.length > 2_000_000) throw new Error("The request is too large.");
  }
  return text;
}

const { hostname, port } = new URL(GAME_URL);
createServer(async (request, response) => {
  const reply = (status, body) =>
    response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
  const route = ROUTES[`${request.method} ${request.url}`];
  if (!route) return reply(404, { error: "There is no such route." });
  try {
    reply(200, await route(await readText(request), request.headers));
  } catch (error) {
    reply(400, { error: error.message });
  }
}).listen(Number(port), hostname, () => console.log(`The game is at ${GAME_URL}`));
