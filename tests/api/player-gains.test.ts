// What a player gains by each command and route, in each state and whatever has happened to them: nothing.
import { beforeAll, expect, test } from "vitest";
import { listProcedures } from "@/server/api/http/procedures";
import { channelCommands } from "@/server/api/realtime/channel-commands";
import { matchmakingCommands } from "@/server/api/realtime/matchmaking-commands";
import { SYSTEM } from "@/server/core/actor";
import { attributesOn } from "@/server/features/play/tickets/authors";
import { must, publish } from "../support/channels";
import { newId, serverForTests } from "../support/server";
import { ROOMS, type Scene, setScene, setStage, type Situation, type Stage, STANDINGS, STATES } from "./player-scenes";

const server = serverForTests();

/**
 * The answer, `ok` or an error's code, under the first key whose words all hold. Besides a standing and a state, these
 * are `seated` (still in a ready check or match), `stranger` (the match is other people's) and `else`.
 */
type Answers = Record<string, string>;

/** A route takes its path's parameters from the input, and the rest as its body. */
type Row = [input: (scene: Scene) => object | Promise<object>, answers: Answers];

const ANYONE = { else: "ok" };
const UNLESS_BANNED = { banned: "banned", else: "ok" };
const UNLESS_SILENCED = { banned: "banned", muted: "forbidden", else: "ok" };
const MEMBERS = { banned: "banned", seated: "ok", else: "forbidden" };
const UNMUTED_MEMBERS = { muted: "forbidden", ...MEMBERS };
const NOBODY = { banned: "banned", else: "forbidden" };

const WORDS = { words: "for others to read" };
const nothing = () => ({});
const theMatch = ({ matchId }: Scene) => ({ matchId });
const theChat = ({ channel }: Scene) => ({ channel });
const theChatById = ({ channel }: Scene) => ({ id: channel });
const aMessage = ({ channel }: Scene) => ({ channel, message: WORDS });

const COMMANDS: Record<string, Row> = {
  "queue:join": [
    ({ queue }) => ({ queue, filters: { code: newId("own") } }),
    { banned: "banned", "seated in_match": "conflict", stranger: "ok", departed: "cooldown", else: "ok" },
  ],
  "queue:leave": [nothing, ANYONE],
  "match:accept": [theMatch, { stranger: "forbidden", seated: "ok", ready_check: "conflict", else: "ok" }],
  "match:decline": [
    theMatch,
    { stranger: "forbidden", "seated ready_check": "ok", "departed ready_check": "ok", else: "conflict" },
  ],
  "match:leave": [theMatch, { stranger: "forbidden", else: "ok" }],
  "match:report": [
    ({ matchId, ownWin }) => ({ matchId, ranks: ownWin }),
    {
      stranger: "forbidden",
      ready_check: "conflict",
      banned: "forbidden",
      kicked: "forbidden",
      after: "conflict",
      else: "ok",
    },
  ],
  "party:create": [nothing, UNLESS_BANNED],
  "party:join": [({ party }) => ({ code: party.code }), { kicked: "forbidden", ...UNLESS_BANNED }],
  "party:leave": [nothing, ANYONE],
  "party:kick": [({ host }) => ({ playerId: host }), { else: "forbidden" }],
  "party:prepare": [() => ({ attributes: { toxicity: "low" } }), { else: "conflict" }],
  "token:refresh": [({ host }) => server.services.tokens.mint(host, 60), { else: "forbidden" }],

  "channel:subscribe": [({ channel }) => ({ channels: [channel], presence: true, cursor: "0" }), MEMBERS],
  "channel:unsubscribe": [({ channel }) => ({ channels: [channel] }), ANYONE],
  "channel:publish": [aMessage, UNMUTED_MEMBERS],
  "channel:signal": [aMessage, UNMUTED_MEMBERS],
  "channel:fire": [aMessage, MEMBERS],
  "channel:state": [
    async ({ player, room }) => {
      await player.send("channel:subscribe", { channels: [room] });
      return { channel: room, state: WORDS };
    },
    UNLESS_SILENCED,
  ],
  "channel:history": [theChat, MEMBERS],
  "channel:here": [theChat, MEMBERS],
  "channel:members": [theChat, MEMBERS],
  "channel:join": [({ room }) => ({ channel: room, custom: WORDS }), UNLESS_SILENCED],
  "channel:leave": [theChat, NOBODY],
};

const ROUTES: Record<string, Row> = {
  "GET /me": [nothing, ANYONE],
  "PUT /me": [() => ({ name: "Other" }), { banned: "forbidden", muted: "forbidden", else: "ok" }],
  "GET /me/matches": [nothing, ANYONE],
  "PUT /me/blocks/{id}": [({ host }) => ({ id: host }), ANYONE],
  "DELETE /me/blocks/{id}": [({ host }) => ({ id: host }), ANYONE],
  // A ban stays with the id, and a player needs a token to read why and for how long.
  "POST /me/tokens": [nothing, ANYONE],
  "GET /me/account": [nothing, ANYONE],
  "PUT /me/account": [() => ({ username: newId("user"), password: "a player's password" }), ANYONE],
  // In a ready check, a right guess at the opponent must get the answer that a wrong one gets.
  "POST /me/reports": [
    ({ rival, matchId }) => ({ playerId: rival, matchId, reason: "cheating" }),
    { banned: "banned", stranger: "invalid", ready_check: "invalid", else: "ok" },
  ],
  "POST /events": [() => ({ type: "level.done" }), UNLESS_BANNED],
  "GET /queues/{id}/leaderboard": [({ queue }) => ({ id: queue }), ANYONE],
  "POST /matches/{id}/join-tokens": [({ matchId }) => ({ id: matchId }), { "seated in_match": "ok", else: "conflict" }],

  "GET /profiles/{id}": [({ rival }) => ({ id: rival }), NOBODY],
  "PUT /profiles/{id}": [
    async ({ id }) => {
      await must(server, "POST", "/grants", { profiles: [id], players: [id], permissions: ["update"] });
      return { id, name: "Other" };
    },
    UNLESS_SILENCED,
  ],
  "DELETE /profiles/{id}": [({ id }) => ({ id }), NOBODY],
  "GET /players/{id}/memberships": [({ rival }) => ({ id: rival }), { else: "forbidden" }],

  "GET /channels/{id}": [theChatById, NOBODY],
  "PUT /channels/{id}": [({ room }) => ({ id: room, name: "Words" }), UNLESS_SILENCED],
  "DELETE /channels/{id}": [theChatById, NOBODY],
  "GET /channels/{id}/presence": [theChatById, MEMBERS],
  "GET /channels/{id}/members": [theChatById, MEMBERS],
  "POST /channels/{id}/members": [({ channel, id }) => ({ id: channel, playerIds: [id] }), NOBODY],
  "PUT /channels/{id}/members/{playerId}": [
    ({ room, id }) => ({ id: room, playerId: id, custom: WORDS }),
    UNLESS_SILENCED,
  ],
  // To be kicked costs no cooldown, so nobody may kick themselves.
  "DELETE /channels/{id}/members/{playerId}": [({ channel, id }) => ({ id: channel, playerId: id }), NOBODY],
  "POST /channels/{id}/removals": [({ channel, rival }) => ({ id: channel, playerIds: [rival] }), NOBODY],
  "GET /channels/{channel}/messages": [theChat, MEMBERS],
  "POST /channels/{channel}/messages": [aMessage, UNMUTED_MEMBERS],
  "POST /channels/{channel}/signals": [aMessage, UNMUTED_MEMBERS],
  "POST /channels/{channel}/fire": [aMessage, MEMBERS],
  "DELETE /channels/{channel}/messages/{timetoken}": [
    async ({ channel }) => ({ channel, timetoken: await publish(server, channel, "Evidence") }),
    NOBODY,
  ],

  // Reading a group reads its channels, so a match's chat must stay out of it.
  "PUT /groups/{id}": [({ channel }) => ({ id: ROOMS, channels: [channel] }), NOBODY],
  "PUT /groups/{id}/channels/{channel}": [({ channel }) => ({ id: ROOMS, channel }), NOBODY],
  "DELETE /groups/{id}/channels/{channel}": [({ room }) => ({ id: ROOMS, channel: room }), UNLESS_BANNED],
  "GET /groups/{id}": [() => ({ id: "others" }), NOBODY],
  "DELETE /groups/{id}": [() => ({ id: "others" }), NOBODY],
};

test("every command, and every route that takes a player's token, has a row", () => {
  const commands = { ...matchmakingCommands(server.services), ...channelCommands(server.services.channels) };
  expect(Object.keys(COMMANDS).sort()).toEqual(Object.keys(commands).sort());
  const routes = listProcedures()
    .filter(({ meta }) => meta.access?.includes("player"))
    .map(({ path, meta: { openapi } }) => (openapi ? `${openapi.method} ${openapi.path}` : path));
  expect(Object.keys(ROUTES).sort()).toEqual(routes.sort());
});

function wordsFor({ standing, state }: Situation): string[] {
  const seated = ["selfish", "muted"].includes(standing) && ["ready_check", "in_match"].includes(state);
  return [standing, state, "else", seated && "seated", ["idle", "queued"].includes(state) && "stranger"].filter(
    Boolean,
  );
}

async function send({ player, token }: Scene, name: string, input: object) {
  if (name in COMMANDS) return player.send(name, input);
  const [method, pattern] = name.split(" ");
  const path = pattern.replace(/\{(\w+)\}/g, (_, key) => input[key]);
  const body = Object.entries(input).filter(([key]) => !pattern.includes(`{${key}}`));
  return (await server.api(method, path, body.length > 0 ? Object.fromEntries(body) : undefined, token)).body;
}

const statesIn = ({ id, rival }: Scene) =>
  Promise.all([id, rival].map(async (one) => (await server.services.players.get(one, SYSTEM)).state));

/** Whatever the answer was, what the player is better off by. */
async function gains(scene: Scene, words: string[], answer: object, [before, rivalBefore], [after, rivalAfter]) {
  const { queue, rival } = scene;
  const rating = ({ ratings }) => ratings[queue] ?? 1500;
  const ticket = after.ticket && (await server.services.tickets.get(after.ticket.id));
  const { config } = server.services.catalog.get(queue);
  const told = JSON.stringify([answer, after, scene.player.received("presence")]);
  const found = {
    "rating points": rating(after) > rating(before) || rating(rivalAfter) < rating(rivalBefore),
    "the end of a punishment": ["ban", "mute", "cooldown"].some((kind) => before[kind] && !after[kind]),
    "a punishment for the rival": !rivalBefore.cooldown && rivalAfter.cooldown,
    "a free way out": before.match && !after.match && !after.cooldown,
    "a way back in": !before.match && after.match,
    "a clean record":
      ticket &&
      !words.some((word) => word === "idle" || word === "in_match" || word === "after") &&
      attributesOn(config, ticket, ticket.players[0]).toxicity !== "high",
    "the opponent's identity": words.includes("ready_check") && !answer["error"] && told.includes(rival),
    "a join token": !words.includes("seated") && told.includes("joinToken"),
  };
  return Object.keys(found).filter((gain) => found[gain]);
}

let stage: Stage;
beforeAll(async () => void (stage = await setStage(server)));

const SITUATIONS = STANDINGS.flatMap((standing) => STATES.map((state) => ({ standing, state })));

test.each(SITUATIONS)("a $standing player gains nothing in the state $state", async (situation) => {
  const words = wordsFor(situation);
  const [got, expected] = [{}, {}];
  let scene: Scene | undefined;
  let before;
  for (const [name, [input, answers]] of Object.entries({ ...COMMANDS, ...ROUTES })) {
    if (!scene) before = await statesIn((scene = await setScene(stage, situation)));
    const answer = await send(scene, name, await input(scene));
    const after = await statesIn(scene);
    got[name] = [answer.error?.code ?? "ok", ...(await gains(scene, words, answer, before, after))].join(", with ");
    expected[name] = answers[Object.keys(answers).find((key) => key.split(" ").every((word) => words.includes(word)))];
    // A scene serves until a request changes it.
    if (after.every(({ version }, index) => version === before[index].version)) continue;
    scene.player.disconnect();
    scene = undefined;
  }
  scene?.player.disconnect();
  expect(got).toEqual(expected);
});
