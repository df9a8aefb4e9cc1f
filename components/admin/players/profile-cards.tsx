"use client";

import { useMutation } from "@tanstack/react-query";
import { Pencil } from "lucide-react";
import { type ReactNode, useState } from "react";
import { LIMITS } from "@/client/limits";
import { useCan } from "@/components/admin/shell/signed-in";
import { useTRPC } from "@/components/admin/shell/trpc";
import { Badge } from "@/components/ui/badge";
import { Button, IconButton } from "@/components/ui/button";
import { Card, Facts } from "@/components/ui/card";
import { CopyButton } from "@/components/ui/copy";
import { type Column, Table } from "@/components/ui/data-table";
import { ConfirmDialog } from "@/components/ui/dialog";
import { Field } from "@/components/ui/field";
import { formatNumber } from "@/components/ui/format";
import { Input } from "@/components/ui/input";
import { Time } from "@/components/ui/time";
import { toast } from "@/components/ui/toast";
import { EditProfileDialog } from "./edit-profile-dialog";
import type { Profile } from "./player-actions";
import { formatValue, PlayerLink } from "./player-labels";

export function ProfileCard({ player }: { player: Profile }): ReactNode {
  const [editing, setEditing] = useState(false);
  const attributes = Object.entries(player.attributes);
  const id = (
    <span className="-my-1.5 flex items-center gap-1 font-mono text-xs">
      <span className="min-w-0">{player.id}</span>
      <CopyButton text={player.id} label="Copy the id" />
    </span>
  );
  const blocked = (
    <span className="flex flex-wrap gap-x-3">
      {player.blocked.map((id) => (
        <PlayerLink key={id} player={{ id, name: id }} />
      ))}
    </span>
  );
  return (
    <Card
      title="Profile"
      actions={
        useCan("profiles") && (
          <Button size="sm" icon={Pencil} onClick={() => setEditing(true)}>
            Edit profile
          </Button>
        )
      }
    >
      <Facts
        items={[
          ["Id", id],
          ["Name", player.name],
          ["Created", <Time key="created" at={player.createdAt} exact />],
          ["Blocks", player.blocked.length > 0 ? blocked : "Nobody"],
        ]}
      />
      <h3 className="mt-4 mb-2 border-t pt-4 font-medium">Custom data</h3>
      {attributes.length > 0 ? (
        <Facts items={attributes.map(([name, value]) => [name, formatValue(value)])} />
      ) : (
        <p className="text-muted">None. Queues can match players on the attributes kept here.</p>
      )}
      {editing && <EditProfileDialog player={player} onClose={() => setEditing(false)} />}
    </Card>
  );
}

type RatingRow = Profile["ratings"][string] & { queue: string };

function RatingDialog({ player, row, onClose }: { player: Profile; row: RatingRow; onClose: () => void }): ReactNode {
  const [rating, setRating] = useState(String(Math.round(row.rating * 100) / 100));
  const save = useMutation(useTRPC().players.save.mutationOptions({ onSuccess: () => toast("Rating saved") }));
  return (
    <ConfirmDialog
      action="Set rating"
      target={player.name}
      description="It also reaches a ticket that is waiting."
      danger={false}
      note="optional"
      onClose={onClose}
      onConfirm={(note) => save.mutateAsync({ id: player.id, ratings: { [row.queue]: { rating: +rating } }, note })}
    >
      <Field label={`Rating in ${row.queue}`}>
        <Input
          type="number"
          step="any"
          min={-LIMITS.rating}
          max={LIMITS.rating}
          required
          value={rating}
          onChange={(event) => setRating(event.target.value)}
        />
      </Field>
    </ConfirmDialog>
  );
}

const RATING_COLUMNS: Column<RatingRow>[] = [
  {
    header: "Queue",
    cell: ({ queue, provisional, games }) => (
      <span className="wrap-anywhere">
        {queue} {provisional && games > 0 && <Badge>Provisional</Badge>}
      </span>
    ),
  },
  {
    header: "Rating",
    align: "right",
    cell: ({ rating, deviation }) => (
      <>
        {formatNumber(rating)}
        {deviation !== null && <span className="text-muted"> ± {formatNumber(deviation)}</span>}
      </>
    ),
  },
  { header: "Games", align: "right", cell: ({ games }) => formatNumber(games) },
];

export function RatingsCard({ player }: { player: Profile }): ReactNode {
  const [editing, setEditing] = useState<RatingRow>();
  const rows = Object.entries(player.ratings).map(([queue, rating]) => ({ queue, ...rating }));
  const edit: Column<RatingRow> = {
    header: "Edit",
    hideHeader: true,
    align: "right",
    cell: (row) => (
      <IconButton icon={Pencil} label={`Edit the rating in ${row.queue}`} onClick={() => setEditing(row)} />
    ),
  };
  const columns = useCan("profiles") ? [...RATING_COLUMNS, edit] : RATING_COLUMNS;
  return (
    <Card flush title="Ratings">
      <Table label="Ratings" rows={rows} columns={columns} rowKey={({ queue }) => queue} />
      {editing && <RatingDialog player={player} row={editing} onClose={() => setEditing(undefined)} />}
    </Card>
  );
}
