import type { Action, Allocation, AllocatorRequest, ConfirmedMatch, MatchPlayer, Provider, Session } from "./provider";
import { readObject, readSessionId, URL_FIELD } from "./provider";

const ID_FIELDS = ["id", "sessionId", "session_id"];

/** Only what stays the same for the life of a match, so that a repeated call has the same body. */
function describeMatch({ queueVersion, region, teams }: ConfirmedMatch): object {
  const describe = ({ id, name, bot, ticketId, rating, role, attributes, pingMs }: MatchPlayer): MatchPlayer => {
    return { id, name, bot, ticketId, rating, role, attributes, pingMs };
  };
  return { queueVersion, region, teams: teams.map(({ name, players }) => ({ name, players: players.map(describe) })) };
}

function readAllocation(body: string, { matchId }: Pick<Session, "matchId">): Allocation {
  const reply = body.trim() ? readObject(body) : {};
  const idField = ID_FIELDS.find((field) => (reply[field] ?? null) !== null);
  const rest = Object.entries(reply).filter(([field]) => field !== idField);
  const details = rest.length > 0 ? Object.fromEntries(rest) : null;
  return {
    id: idField ? readSessionId(idField, reply[idField]) : matchId,
    connection: reply.connection === undefined ? details : reply.connection,
  };
}

function signed(action: Action, { id, matchId, queueId, url, createdAt }: Session, details: object): AllocatorRequest {
  const body = { type: `session.${action}`, timestamp: createdAt, data: { matchId, queue: queueId, ...details } };
  return { method: "POST", url, body: JSON.stringify(body), signedAs: `${action}_${id}` };
}

/** A studio's own allocator: one address, which gets signed `session.create`, `.start` and `.destroy` calls. */
export const webhook = {
  name: "webhook",
  label: "Webhook",
  fields: [URL_FIELD],
  calls: {
    idempotent: true,
    create: (session, match) => signed("create", session, describeMatch(match)),
    read: readAllocation,
    start: (session) => signed("start", session, { sessionId: session.allocation?.id }),
    destroy: (session) => signed("destroy", session, { sessionId: session.allocation?.id ?? null }),
  },
} as const satisfies Provider;
