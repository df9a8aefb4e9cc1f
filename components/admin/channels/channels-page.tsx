"use client";

import { Plus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Button } from "@/components/ui/button";
import { useUrlFilters } from "@/components/ui/filters";
import { Tabs } from "@/components/ui/tabs";
import { PageHeader } from "../shell/page-header";
import { useCan } from "../shell/signed-in";
import { ChannelDialog } from "./channel-dialog";
import { ChannelList } from "./channel-list";
import { GroupDialog, GroupList } from "./group-list";

export function ChannelsPage(): ReactNode {
  const [{ tab }, setFilters] = useUrlFilters({ tab: "channels", search: "" });
  const [creating, setCreating] = useState(false);
  const mayOperate = useCan("operate");
  const [noun, NewDialog] =
    tab === "groups" ? (["group", GroupDialog] as const) : (["channel", ChannelDialog] as const);
  return (
    <>
      <PageHeader
        title="Channels"
        description="Your game's own channels, and the one that each party, ready check and match has."
        actions={
          mayOperate && (
            <Button variant="primary" icon={Plus} onClick={() => setCreating(true)}>
              New {noun}
            </Button>
          )
        }
      />
      <Tabs
        label="Channels and groups"
        value={tab}
        onChange={(id) => setFilters({ tab: id, search: "" })}
        tabs={[
          { id: "channels", label: "Channels", content: <ChannelList /> },
          { id: "groups", label: "Groups", content: <GroupList /> },
        ]}
      />
      {creating && <NewDialog onClose={() => setCreating(false)} />}
    </>
  );
}
