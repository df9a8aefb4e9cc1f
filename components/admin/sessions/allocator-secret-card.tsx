"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { Eye, EyeOff, RotateCw } from "lucide-react";
import { type ReactNode, useState } from "react";
import { useTRPC } from "@/components/admin/shell/trpc";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { CopyBlock } from "@/components/ui/copy";
import { ConfirmDialog } from "@/components/ui/dialog";
import { Loaded } from "@/components/ui/states";
import { Time } from "@/components/ui/time";

export function AllocatorSecretCard(): ReactNode {
  const { sessions } = useTRPC();
  const [shown, setShown] = useState(false);
  const [rotating, setRotating] = useState(false);
  const query = useQuery(sessions.allocatorSecret.queryOptions(undefined, { enabled: shown, gcTime: 0 }));
  const rotate = useMutation(sessions.rotateAllocatorSecret.mutationOptions({ onSuccess: () => setShown(true) }));
  return (
    <Card
      title="Allocator secret"
      actions={
        <>
          <Button size="sm" icon={shown ? EyeOff : Eye} onClick={() => setShown(!shown)}>
            {shown ? "Hide" : "Show"}
          </Button>
          <Button size="sm" icon={RotateCw} onClick={() => setRotating(true)}>
            Rotate
          </Button>
        </>
      }
    >
      <p className="text-muted">
        It signs the calls that create, start and destroy sessions, in every queue whose session provider is “webhook”.
      </p>
      {shown && (
        <Loaded query={query}>
          {({ secret, previousValidUntil }) => (
            <div className="mt-3 max-w-xl space-y-1.5">
              <CopyBlock label="Allocator secret" text={secret} />
              {previousValidUntil && (
                <p className="text-xs text-muted">
                  The previous secret also signs until <Time at={previousValidUntil} exact />.
                </p>
              )}
            </div>
          )}
        </Loaded>
      )}
      {rotating && (
        <ConfirmDialog
          action="Rotate"
          target="Allocator secret"
          description="The present secret signs for 24 more hours. An allocator that lacks the new one by then will refuse every match."
          onConfirm={() => rotate.mutateAsync({})}
          onClose={() => setRotating(false)}
        />
      )}
    </Card>
  );
}
