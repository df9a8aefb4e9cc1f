"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { Plus, Users } from "lucide-react";
import { useRouter } from "next/navigation";
import { type ReactNode, useState } from "react";
import { LIMITS } from "@/client/limits";
import { ImportAndExport } from "@/components/admin/players/imports/import-and-export";
import { adminPath } from "@/components/admin/shell/links";
import { PageHeader } from "@/components/admin/shell/page-header";
import { useCan } from "@/components/admin/shell/signed-in";
import { LIVE_LIST, type Outputs, useTRPC, useTRPCClient } from "@/components/admin/shell/trpc";
import { Button } from "@/components/ui/button";
import { type Column, DataTable } from "@/components/ui/data-table";
import { FormDialog } from "@/components/ui/dialog";
import { Field } from "@/components/ui/field";
import { FilterSelect, SearchInput, useUrlFilters } from "@/components/ui/filters";
import { formatNumber, NONE } from "@/components/ui/format";
import { ID_INPUT } from "@/components/ui/id-input";
import { Input } from "@/components/ui/input";
import { usePaging } from "@/components/ui/paging";
import { EmptyState } from "@/components/ui/states";
import { Tabs } from "@/components/ui/tabs";
import { Time } from "@/components/ui/time";
import { formatAttributes, KIND_LABELS, knownKey, optionsOf, PlayerBadges, PlayerLink } from "./player-labels";

type Player = Outputs["directory"]["players"]["items"][number];

const STATUS_FILTERS = {
  online: "Online",
  queued: "Queued",
  in_match: "In a match",
  cooldown: "On cooldown",
  banned: "Banned",
  muted: "Muted",
};

function Clipped({ text }: { text: string }): ReactNode {
  return (
    <span title={text} className="block max-w-52 truncate text-muted">
      {text || NONE}
    </span>
  );
}

const formatRatings = ({ ratings }: Player): string =>
  Object.entries(ratings)
    .map(([queue, rating]) => `${formatNumber(rating)} in ${queue}`)
    .join(" · ");

const COLUMNS: Column<Player>[] = [
  {
    header: "Player",
    cell: ({ id, name }) => (
      <span className="block max-w-44 sm:max-w-60">
        <span className="block truncate">{name}</span>
        {id !== name && <span className="block truncate font-mono text-xs font-normal text-muted">{id}</span>}
      </span>
    ),
  },
  { header: "Status", cell: (player) => <PlayerBadges {...player} /> },
  { header: "Kind", secondary: true, cell: ({ kind }) => <Clipped text={KIND_LABELS[kind]} /> },
  { header: "Ratings", secondary: true, cell: (player) => <Clipped text={formatRatings(player)} /> },
  { header: "Custom data", secondary: true, cell: ({ attributes }) => <Clipped text={formatAttributes(attributes)} /> },
  { header: "Created", secondary: true, align: "right", cell: ({ createdAt }) => <Time at={createdAt} /> },
];

/** A short id is part of many others, so its own player may be pages away. */
function ExactMatch({ id }: { id: string }): ReactNode {
  const enabled = new RegExp(`^${ID_INPUT.pattern}$`).test(id);
  const { data: name } = useQuery(useTRPC().directory.playerName.queryOptions({ id }, { enabled }));
  return (
    name && (
      <p className="basis-full text-[13px] text-muted">
        With exactly this id: <PlayerLink player={{ id, name }} />
      </p>
    )
  );
}

function PlayerList(): ReactNode {
  const [filters, setFilters] = useUrlFilters({ search: "", attribute: "", status: "", kind: "" });
  const paging = usePaging(filters);
  const { search, attribute } = filters;
  const [status, kind] = [knownKey(STATUS_FILTERS, filters.status), knownKey(KIND_LABELS, filters.kind)];
  const input = { search, attribute, status, kind, cursor: paging.cursor };
  const query = useQuery(useTRPC().directory.players.queryOptions(input, LIVE_LIST));
  const control = (name: keyof typeof filters) => ({
    value: filters[name],
    onChange: (value: string) => setFilters({ [name]: value }),
  });
  return (
    <DataTable
      label="Players"
      query={query}
      paging={paging}
      columns={COLUMNS}
      rowKey={({ id }) => id}
      rowHref={({ id }) => adminPath("players", id)}
      toolbar={
        <>
          <SearchInput label="Search by id or name" {...control("search")} />
          <SearchInput
            label="Attribute, or name=value"
            maxLength={LIMITS.attributeTextLength}
            {...control("attribute")}
          />
          <FilterSelect label="Status" all="Any status" options={optionsOf(STATUS_FILTERS)} {...control("status")} />
          <FilterSelect label="Kind" all="Any kind" options={optionsOf(KIND_LABELS)} {...control("kind")} />
          {(query.data?.items.length ?? 0) > 1 && <ExactMatch id={search} />}
        </>
      }
      empty={
        Object.values(filters).some(Boolean) ? (
          <EmptyState icon={Users} title="No player fits">
            Try another search, or fewer filters.
          </EmptyState>
        ) : (
          <EmptyState icon={Users} title="No players yet">
            They appear when somebody plays as a guest, when your game creates them, or after an import.
          </EmptyState>
        )
      }
    />
  );
}

function NewPlayerDialog({ onClose }: { onClose: () => void }): ReactNode {
  const [router, client] = [useRouter(), useTRPCClient()];
  const [id, setId] = useState("");
  const [name, setName] = useState("");
  const save = useMutation(useTRPC().players.save.mutationOptions());
  const create = async (): Promise<void> => {
    // Saving merges, so it would quietly rename whoever has this id.
    const taken = await client.directory.playerName.query({ id });
    if (taken) throw new Error(`${taken} already has the id “${id}”.`);
    await save.mutateAsync({ id, name: name.trim() || undefined });
    router.push(adminPath("players", id));
  };
  return (
    <FormDialog title="New player" submitLabel="Create player" onClose={onClose} onSubmit={create}>
      <Field label="Id" hint="Usually the player’s account id in your game. It cannot be changed.">
        <Input {...ID_INPUT} value={id} onChange={(event) => setId(event.target.value)} />
      </Field>
      <Field label="Name" hint="Optional. What other players see.">
        <Input value={name} maxLength={LIMITS.nameLength} onChange={(event) => setName(event.target.value)} />
      </Field>
    </FormDialog>
  );
}

export function PlayersPage(): ReactNode {
  const mayEdit = useCan("profiles");
  const [{ tab }, setTab] = useUrlFilters({ tab: "list" });
  const [creating, setCreating] = useState(false);
  const tabs = [
    { id: "list", label: "All players", content: <PlayerList /> },
    { id: "files", label: "Import and export", content: <ImportAndExport /> },
  ];
  return (
    <>
      <PageHeader
        title="Players"
        description="Everyone who has a profile, newest first."
        actions={
          mayEdit && (
            <Button variant="primary" icon={Plus} onClick={() => setCreating(true)}>
              New player
            </Button>
          )
        }
      />
      {mayEdit ? <Tabs label="Players" tabs={tabs} value={tab} onChange={(tab) => setTab({ tab })} /> : <PlayerList />}
      {creating && <NewPlayerDialog onClose={() => setCreating(false)} />}
    </>
  );
}
