import { SYSTEM } from "@/server/core/actor";
import { must } from "../support/channels";
import { newId, type TestServer } from "../support/server";

export const STATES = ["idle", "queued", "ready_check", "in_match", "after"] as const;

/**
 * What has happened to the player in that state. A selfish one has done nothing yet. One who is kicked or departed is
 * out of a party, and out of their queue, ready check or match; in the state `after`, out of it before it ended.
 */
export const STANDINGS = ["selfish", "muted", "banned", "kicked", "departed"] as const;

export interface Situation {
  standing: (typeof STANDINGS)[number];
  state: (typeof STATES)[number];
}

export const ROOMS = "rooms";

/** What all scenes share: a ranked duel, a match between strangers, and every right on the channels `room.*`. */
export async function setStage(server: TestServer) {
  const attributes = { toxicity: { type: "text", source: "profile", default: "low" } } as const;
  const queue = await server.queue({ attributes, punishLeavers: true });
  const permissions = ["read", "write", "get", "manage", "update", "join", "delete"];
  await must(server, "POST", "/grants", { channels: ["room.*"], groups: [ROOMS], everyone: true, permissions });
  return { server, queue, strangersMatchId: (await server.match(queue)).matchId };
}

export type Stage = Awaited<ReturnType<typeof setStage>>;
export type Scene = Awaited<ReturnType<typeof setScene>>;

/** A guest whom a backend queues as toxic, a rival who wins, and a host with a party. */
export async function setScene({ server, queue, strangersMatchId }: Stage, { standing, state }: Situation) {
  const { players, parties, tickets, matches, moderation, tokens, matcher } = server.services;
  const [rival, host, code] = [newId("rival"), newId("host"), newId("code")];
  const [player] = await Promise.all([
    server.player({ kind: "guest" }),
    ...[rival, host].map((id) => players.save(SYSTEM, id, {})),
  ]);
  const { id } = player;
  const party = await parties.create(host);
  if (standing === "kicked" || standing === "departed") {
    await parties.join(id, party.code);
    await (standing === "kicked" ? parties.kick(host, id) : parties.leave(id));
  }

  const reached = (stage: Situation["state"]) => STATES.indexOf(state) >= STATES.indexOf(stage);
  const enter = (entrant) => tickets.create({ queue, players: [entrant], filters: { code } });
  const ticket = reached("queued") && (await enter({ id, attributes: { toxicity: "high" } }));
  let matchId = strangersMatchId;
  if (reached("ready_check")) {
    await enter({ id: rival });
    await matcher.catchUp();
    matchId = (await player.reaches("ready_check")).match.id;
  }
  if (reached("in_match")) await Promise.all([id, rival].map((one) => matches.answer(matchId, one, true)));
  const { channel, teams } = await matches.get(matchId);
  const ranksIfWonBy = (winner) => teams.map((team) => (team.players[0].id === winner ? 1 : 2));

  if (standing === "muted" || standing === "banned") {
    await moderation.impose(SYSTEM, { playerId: id, kind: standing === "muted" ? "mute" : "ban", reason: "Abuse" });
  } else if (standing === "kicked" && ticket) {
    await (reached("ready_check") ? matches.kick(SYSTEM, matchId, id) : tickets.remove(SYSTEM, ticket.id));
  } else if (standing === "departed" && ticket) {
    await (reached("ready_check") ? matches.leave(matchId, id) : tickets.leave(id));
  }
  if (reached("after")) await matches.reportAsServer(matchId, ranksIfWonBy(rival));

  const { token } = await tokens.mintRenewable(id, 60);
  const room = `room.${code}`;
  return { player, id, token, rival, host, party, queue, matchId, channel, room, ownWin: ranksIfWonBy(id) };
}
