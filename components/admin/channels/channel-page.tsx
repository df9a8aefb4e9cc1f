"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { Pencil, Trash2 } from "lucide-react";
import { useRouter } from "next/navigation";
import { type ReactNode, useState } from "react";
import { Badge } from "@/components/ui/badge";
import { Button, ButtonLink } from "@/components/ui/button";
import { Card, Stat, Stats } from "@/components/ui/card";
import { ConfirmDialog } from "@/components/ui/dialog";
import { useUrlFilters } from "@/components/ui/filters";
import { formatCount, formatNumber } from "@/components/ui/format";
import { JsonView } from "@/components/ui/json-field";
import { Loaded } from "@/components/ui/states";
import { Tabs } from "@/components/ui/tabs";
import { Time } from "@/components/ui/time";
import { toast } from "@/components/ui/toast";
import { adminPath, useRouteParam } from "../shell/links";
import { PageHeader } from "../shell/page-header";
import { useCan } from "../shell/signed-in";
import { LIVE, useTRPC } from "../shell/trpc";
import { ChannelDialog } from "./channel-dialog";
import { ChannelHistory } from "./channel-history";
import { ChannelMembers } from "./channel-members";
import { ChannelPresence } from "./channel-presence";
import { type Channel, KIND_NAMES } from "./kinds";

function Actions({ channel }: { channel: Channel }): ReactNode {
  const { id, kind, members, lastMessageAt } = channel;
  const router = useRouter();
  const [dialog, setDialog] = useState<"edit" | "delete">();
  const remove = useMutation(useTRPC().channels.delete.mutationOptions());
  const mayOperate = useCan("operate");
  const mayEdit = mayOperate && (kind === "custom" || members > 0);
  const mayDelete = mayOperate && (kind === "custom" || (members === 0 && lastMessageAt !== null));

  const confirmDelete = async (note: string | undefined): Promise<void> => {
    await remove.mutateAsync({ id, note });
    toast("Channel deleted");
    router.push(adminPath("channels"));
  };
  return (
    <>
      {(kind === "match" || kind === "readyCheck") && (
        <ButtonLink href={adminPath("matches", id.slice(id.indexOf(".") + 1))}>Open the match</ButtonLink>
      )}
      {mayEdit && (
        <Button icon={Pencil} onClick={() => setDialog("edit")}>
          Edit
        </Button>
      )}
      {mayDelete && (
        <Button icon={Trash2} onClick={() => setDialog("delete")}>
          Delete
        </Button>
      )}
      {dialog === "edit" && <ChannelDialog channel={channel} onClose={() => setDialog(undefined)} />}
      {dialog === "delete" && (
        <ConfirmDialog
          action="Delete channel"
          target={id}
          description={`Its history and ${formatCount(members, "membership")} go with it, for good.`}
          note="optional"
          onConfirm={confirmDelete}
          onClose={() => setDialog(undefined)}
        />
      )}
    </>
  );
}

function Details({ channel }: { channel: Channel }): ReactNode {
  const [{ tab }, setFilters] = useUrlFilters({ tab: "history" });
  const data = (
    <Card title="Custom data">
      <JsonView value={channel.custom} />
    </Card>
  );
  return (
    <>
      <Stats>
        <Stat label="Members" value={formatNumber(channel.members)} />
        <Stat label="Here now" value={formatNumber(channel.occupancy)} />
        <Stat label="Last message" value={<Time at={channel.lastMessageAt} />} />
        <Stat label="Created" value={<Time at={channel.createdAt} />} />
      </Stats>
      <Tabs
        label="About this channel"
        value={tab}
        onChange={(id) => setFilters({ tab: id })}
        tabs={[
          { id: "history", label: "History", content: <ChannelHistory channel={channel.id} /> },
          { id: "members", label: "Members", content: <ChannelMembers channel={channel} /> },
          { id: "presence", label: "Presence", content: <ChannelPresence id={channel.id} /> },
          { id: "data", label: "Custom data", content: data },
        ]}
      />
    </>
  );
}

export function ChannelPage(): ReactNode {
  const id = useRouteParam("id");
  const query = useQuery(useTRPC().channels.get.queryOptions({ id }, LIVE));
  const channel = query.data;
  return (
    <>
      <PageHeader
        title={channel?.name ?? id}
        description={channel?.name && id}
        back={{ href: adminPath("channels"), label: "Channels" }}
        badges={channel && channel.kind !== "custom" && <Badge tone="accent">{KIND_NAMES[channel.kind]}</Badge>}
        actions={channel && <Actions channel={channel} />}
      />
      <Loaded query={query}>{(found) => <Details channel={found} />}</Loaded>
    </>
  );
}
