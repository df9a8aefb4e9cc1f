import { type InfiniteData, useInfiniteQuery, type UseInfiniteQueryResult } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { useLobby } from "../context";
import { callAsPlayer } from "../identity";

type Pages<Page> = UseInfiniteQueryResult<InfiniteData<Page>>;

/** A list from REST, a page at a time. It is read again whenever one of the player's matches ends or changes. */
export function usePages<Page extends { nextCursor: string | null }>(
  path: string,
  query: Record<string, string>,
): Pages<Page> {
  const { player, lastResult, resultNotices } = useLobby().state;
  return useInfiniteQuery({
    queryKey: [path, query, player.id, lastResult, resultNotices],
    queryFn: ({ pageParam }) =>
      callAsPlayer<Page>(`GET ${path}?${new URLSearchParams(pageParam ? { ...query, cursor: pageParam } : query)}`),
    initialPageParam: "",
    getNextPageParam: ({ nextCursor }) => nextCursor,
  });
}

export function ShowMore({ pages }: { pages: Pages<unknown> }): ReactNode {
  if (!pages.hasNextPage) return null;
  return (
    <div className="border-t p-3 text-center">
      <Button busy={pages.isFetchingNextPage} onClick={() => void pages.fetchNextPage()}>
        Show more
      </Button>
    </div>
  );
}
