// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

import {Http, HttpHeader} from "../../libraries/Http.sol";
import {Json} from "../../libraries/Json.sol";
import {Secrets} from "../../libraries/Secrets.sol";
import {StringComparison} from "../../libraries/StringComparison.sol";
import {Url} from "../../libraries/Url.sol";
import {Amount} from "../common/Amounts.sol";
import {Text} from "../common/Text.sol";
import {Replies, Reply} from "./Replies.sol";

/// @title BRC-20 balances from GeniiData
library GeniiData {
    /// @notice The page of an address's balances that starts at row `offset`.
    struct Page {
        string owner;
        uint256 offset;
    }

    uint8 private constant BRC20_DECIMALS = 18;
    /// @dev The most that the provider allows. `_askPages` has it in its URL.
    uint256 private constant PAGE_ROWS = 100;

    /// @notice Asks for the first page of each address.
    function ask(
        string[] memory secrets,
        string memory tick,
        string[] memory owners
    ) internal view returns (Http.Request[] memory) {
        return _askPages(secrets, tick, _firstPages(owners), owners.length);
    }

    /// @notice Adds the replies to `ask` to `sum`. Where the tick may be on a later page, it asks for that too.
    function add(
        Amount memory sum,
        Reply[] memory replies,
        string[] memory secrets,
        string memory tick,
        string[] memory owners
    ) internal view {
        Page[] memory pages = _firstPages(owners);
        while (true) {
            uint256 unfinished = 0;
            for (uint256 i = 0; i < replies.length; ++i) {
                if (!_read(sum, replies[i], tick, pages[i])) pages[unfinished++] = pages[i];
            }
            if (unfinished == 0) return;
            replies = Replies.fetch(_askPages(secrets, tick, pages, unfinished));
        }
    }

    function _firstPages(string[] memory owners) private pure returns (Page[] memory pages) {
        pages = new Page[](owners.length);
        for (uint256 i = 0; i < pages.length; ++i) pages[i].owner = owners[i];
    }

    function _askPages(
        string[] memory secrets,
        string memory tick,
        Page[] memory pages,
        uint256 count
    ) private view returns (Http.Request[] memory requests) {
        HttpHeader[] memory headers = new HttpHeader[](1);
        headers[0] = HttpHeader("api-key", Secrets.mustGet(secrets, "GENIIDATA_KEY"));
        bytes memory base = abi.encodePacked(
            "https://api.geniidata.com/api/1/brc20/balance?limit=100&tick=",
            Url.encode(tick)
        );
        requests = new Http.Request[](count);
        for (uint256 i = 0; i < count; ++i) {
            bytes memory url = abi.encodePacked(
                base,
                "&address=",
                pages[i].owner,
                "&offset=",
                Text.decimal(pages[i].offset)
            );
            requests[i] = Http.Request("GET", string(url), headers, "");
        }
    }

    /// @dev Returns whether the address is finished. If it is not, `page` has moved on to the next one.
    function _read(
        Amount memory sum,
        Reply memory reply,
        string memory tick,
        Page memory page
    ) private view returns (bool) {
        (bool hasCode, int64 code) = Json.getI64(reply.json, "/code");
        if (!hasCode) Replies.refuse(reply, "its reply has no code");
        if (code != 0) Replies.refuseCode(reply, code);
        if (page.offset != 0 && Replies.scaled(reply, "/data/offset", 0) != page.offset) {
            Replies.refuse(reply, "its reply has no match for the request at /data/offset");
        }

        uint256 rows = Replies.length(reply, "/data/list");
        for (uint256 i = 0; i < rows; ++i) {
            if (_addIfTick(sum, reply, i, tick, page.owner)) return true;
        }
        page.offset += rows;
        // `count` is taken for the number of rows on all pages. In case it is not, a full page is never the last.
        bool more = page.offset < Replies.scaled(reply, "/data/count", 0) || rows >= PAGE_ROWS;
        if (more && rows == 0) Replies.refuse(reply, "its list has fewer rows than its count");
        return !more;
    }

    function _addIfTick(
        Amount memory sum,
        Reply memory reply,
        uint256 index,
        string memory tick,
        string memory owner
    ) private view returns (bool) {
        bytes memory row = abi.encodePacked("/data/list/", Text.decimal(index));
        Replies.mustEcho(reply, string(abi.encodePacked(row, "/address")), owner);
        string memory found = Replies.text(reply, string(abi.encodePacked(row, "/tick")));
        if (!StringComparison.compareStringsIgnoreCase(found, tick)) return false;
        // The available balance would leave out what is inscribed for transfer, but still held.
        uint256 units = Replies.scaled(reply, string(abi.encodePacked(row, "/overall_balance")), BRC20_DECIMALS);
        Replies.addTo(reply, sum, units, BRC20_DECIMALS);
        return true;
    }
}
