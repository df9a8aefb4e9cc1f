import type { MembershipEvent, ProfileEvent } from "@/client/channel-protocol";
import type { Foundation } from "@/server/features/play/foundation";
import type { PlayEvent } from "@/server/features/play/store/events";
import { type Move, OWN_CHANNELS } from "@/server/features/play/store/moves";
import type { Batch, Listener } from "@/server/features/play/store/store";
import type { Sql } from "@/server/platform/database";
import type { Delivery } from "./delivery";
import { hidesPlayers } from "./own-channels";
import type { Registry } from "./registry";
import type { SubscriptionRights } from "./subscription-rights";

const NEWS = "channels.lifecycle";

interface News {
  memberships: MembershipEvent[];
  profiles: ProfileEvent[];
  /** Players whose block list may have changed. */
  blockers: string[];
}

// An id can be given to a new player, who must not inherit what was granted to or on the old one.
const FORGET_PLAYERS = `
  WITH said AS (DELETE FROM messages WHERE publisher = ANY($1)),
  belonged AS (DELETE FROM memberships WHERE "playerId" = ANY($1))
  UPDATE grants SET
    grantees = ARRAY(SELECT id FROM unnest(grantees) id WHERE id <> ALL($1)),
    targets = ARRAY(SELECT target FROM unnest(targets) target WHERE target <> ALL($2)),
    "expiresAt" = CASE WHEN grantees <@ $1 OR targets <@ $2 THEN $3 ELSE "expiresAt" END
  WHERE grantees && $1 OR targets && $2`;

const FORGET_MEMBERSHIPS = `
  DELETE FROM memberships WHERE (channel, "playerId") IN (SELECT * FROM unnest($1::text[], $2::text[]))`;

/** A party membership's custom data is deleted on leaving, or rejoining would bring it back. Nobody rejoins a match. */
async function forget({ events, moves, work }: Batch, sql: Sql): Promise<void> {
  const erased = events.flatMap((event) => (event.type === "player.erased" ? event.playerId : []));
  if (erased.length > 0) await sql.query(FORGET_PLAYERS, [erased, erased.map((id) => `profile:${id}`), work.now]);
  const left = moves.filter(({ action, channel }) => action === "leave" && channel.startsWith(OWN_CHANNELS.party));
  if (left.length > 0) {
    await sql.query(FORGET_MEMBERSHIPS, [left.map(({ channel }) => channel), left.map(({ playerId }) => playerId)]);
  }
}

const membershipEvent = ({ channel, playerId, action }: Move): MembershipEvent => ({
  channel,
  action: action === "join" ? "added" : "removed",
  playerId,
});

function profileEvents(event: PlayEvent): ProfileEvent[] {
  if (event.type === "player.erased") return [{ playerId: event.playerId, action: "deleted" }];
  if (event.type !== "player.updated" && event.type !== "player.created") return [];
  const { id, name, attributes } = event.player;
  return [{ playerId: id, action: "updated", name, attributes }];
}

/** Tells subscribers of what play does to memberships and profiles. It writes no row for a match. */
export function followPlay(
  deps: Pick<Foundation, "cluster"> & { delivery: Delivery; registry: Registry; rights: SubscriptionRights },
): Listener {
  const { cluster, delivery, registry, rights } = deps;
  cluster.subscribe<News>(NEWS, async ({ memberships, profiles, blockers }) => {
    if (blockers.length > 0) rights.recheck(blockers.flatMap((id) => registry.subscriptionsOf(id)));
    for (const event of memberships) delivery.tellOthers(event);
    if (profiles.length === 0) return;
    await rights.finishRechecks();
    for (const event of profiles) delivery.tellProfile(event);
  });
  return {
    beforeCommit: forget,
    afterCommit({ moves, events, work }) {
      const memberships = moves.filter(({ channel }) => !hidesPlayers(channel)).map(membershipEvent);
      const profiles = events.flatMap(profileEvents);
      const blockers = work.players.changed("blockedIds").flatMap(({ id, nodeIds }) => (nodeIds.length > 0 ? id : []));
      if (memberships.length + profiles.length + blockers.length === 0) return;
      cluster.publish(NEWS, { memberships, profiles, blockers } satisfies News);
    },
  };
}
