import type { MatchView } from "@/server/features/play/matches/match-view";
import type { Clock } from "@/server/platform/clock";
import { signatureHeaders } from "@/server/platform/outbox/signing";
import type { AllocatorSecret } from "./allocator-secret";
import { type Provider, readObject, readSessionId, type Request } from "./provider";
import type { Action, Allocation, SessionRow } from "./session-rows";

const ID_FIELDS = ["id", "sessionId", "session_id"];

/** Only what stays the same for the life of a match, so that a repeated call has the same body. */
function lineUp({ queueVersion, region, teams }: MatchView): object {
  return {
    queueVersion,
    region,
    teams: teams.map((team) => ({
      name: team.name,
      players: team.players.map(({ id, name, bot, ticketId, rating, role, attributes, pingMs }) => {
        return { id, name, bot, ticketId, rating, role, attributes, pingMs };
      }),
    })),
  };
}

export function readAllocation(body: string, { matchId }: Pick<SessionRow, "matchId">): Allocation {
  const reply = body.trim() ? readObject(body) : {};
  const idField = ID_FIELDS.find((field) => (reply[field] ?? null) !== null);
  const rest = Object.entries(reply).filter(([field]) => field !== idField);
  const details = rest.length > 0 ? Object.fromEntries(rest) : null;
  return {
    id: idField ? readSessionId(idField, reply[idField]) : matchId,
    connection: reply.connection === undefined ? details : reply.connection,
  };
}

/** A studio's own allocator: one address, which gets signed `session.create`, `.start` and `.destroy` calls. */
export function webhookProvider(secret: AllocatorSecret, clock: Clock): Provider {
  const signed = async (action: Action, row: SessionRow, details: object): Promise<Request> => {
    const id = `${action}_${row.id}`;
    const data = { matchId: row.matchId, queue: row.queueId, ...details };
    const body = JSON.stringify({ type: `session.${action}`, timestamp: row.createdAt, data });
    const headers = { ...signatureHeaders({ id, body }, await secret.load(), clock.now()), "idempotency-key": id };
    return { method: "POST", url: row.url, headers, body };
  };
  return {
    idempotent: true,
    create: (row, match) => signed("create", row, lineUp(match)),
    read: readAllocation,
    start: (row) => signed("start", row, { sessionId: row.allocation?.id }),
    destroy: (row) => signed("destroy", row, { sessionId: row.allocation?.id ?? null }),
  };
}
