// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

import {DynamicAssertion} from "../DynamicAssertion.sol";
import {Claim} from "../libraries/Claim.sol";
import {Http} from "../libraries/Http.sol";
import {Identities, Identity, Web3Networks} from "../libraries/Identities.sol";
import {Utils} from "../libraries/Utils.sol";
import {Accounts} from "./common/Accounts.sol";
import {Text} from "./common/Text.sol";
import {EvmNode} from "./providers/EvmNode.sol";
import {JsonRpc, Node} from "./providers/JsonRpc.sol";
import {Replies, Reply} from "./providers/Replies.sol";

/// @title NFT Holder
/// @notice True if one of the subject's EVM accounts holds a token of an ERC-721 collection.
/// @custom:params string network, string collection
contract NftHolder is DynamicAssertion {
    /// @notice The first param is not the name of an EVM network.
    error UnknownNetwork(string known);
    /// @notice The second param is not the address of an ERC-721 contract.
    error InvalidCollection(string needed);

    string private constant DESCRIPTION = "The subject holds an NFT of a particular collection";
    string private constant SCHEMA_URL = "urn:assay:schema:nft-holder:1";
    bytes4 private constant ERC721_INTERFACE = 0x80ac58cd;
    /// @dev ERC-165 has every contract deny this one, which exposes those that say yes to anything.
    bytes4 private constant NO_INTERFACE = 0xffffffff;

    /// @inheritdoc DynamicAssertion
    function execute(
        Identity[] memory identities,
        string[] memory secrets,
        bytes memory params
    ) public view override returns (string memory, string memory, string[] memory, string memory, bool) {
        uint32 network = _network(Text.nameIn(params));
        string memory collection = Utils.mustToHex(abi.encodePacked(_collection(params)));
        bool holds = _holds(JsonRpc.nodeOf(network, secrets), collection, Accounts.onEvm(identities));
        return (DESCRIPTION, "NFT Holder", Claim.toAssertions(_claim(network, collection)), SCHEMA_URL, holds);
    }

    function _network(string memory name) private pure returns (uint32) {
        uint32[5] memory known = [
            Web3Networks.Ethereum,
            Web3Networks.Bsc,
            Web3Networks.Polygon,
            Web3Networks.Arbitrum,
            Web3Networks.Combo
        ];
        for (uint256 i = 0; i < known.length; ++i) {
            if (Text.equal(name, Identities.web3_network_to_chain(known[i]))) return known[i];
        }
        revert UnknownNetwork("The first param must be one of: Ethereum, Bsc, Polygon, Arbitrum, Combo");
    }

    /// @dev Takes `(string, address)` and `(string, string)`. In the second, the word after the network's offset is an
    /// offset too, and more data follows.
    function _collection(bytes memory params) private view returns (address) {
        (string memory network, uint256 word) = abi.decode(params, (string, uint256));
        uint256 lengthWithAddress = abi.encode(network, word).length;
        if (params.length == lengthWithAddress && word <= type(uint160).max) return address(uint160(word));
        if (params.length > lengthWithAddress && word == lengthWithAddress) {
            (, string memory text) = abi.decode(params, (string, string));
            (bool ok, uint256 number) = Utils.hexToNumber(text);
            uint256 prefix = bytes2(bytes(text)) == "0x" || bytes2(bytes(text)) == "0X" ? 2 : 0;
            if (ok && bytes(text).length == prefix + 40) return address(uint160(number));
        }
        revert InvalidCollection("The second param must be the collection's address: 40 hex digits");
    }

    function _holds(
        Node memory node,
        string memory collection,
        string[] memory accounts
    ) private view returns (bool holds) {
        if (accounts.length == 0) return false;
        Http.Request[] memory requests = new Http.Request[](2 + accounts.length);
        requests[0] = _askSupports(node, collection, ERC721_INTERFACE);
        requests[1] = _askSupports(node, collection, NO_INTERFACE);
        for (uint256 i = 0; i < accounts.length; ++i)
            requests[2 + i] = EvmNode.askBalanceOf(node, collection, accounts[i]);
        Reply[] memory replies = Replies.fetch(requests);

        // An ERC-20 token has a `balanceOf` too, and must not pass for a collection.
        if (!_returned(replies[0], 1) || !_returned(replies[1], 0)) {
            revert InvalidCollection("There is no ERC-721 contract at that address on that network");
        }
        for (uint256 i = 2; i < replies.length; ++i) {
            if (EvmNode.word(replies[i]) > 0) holds = true;
        }
    }

    function _askSupports(
        Node memory node,
        string memory collection,
        bytes4 id
    ) private view returns (Http.Request memory) {
        string memory data = Utils.mustToHex(abi.encodeWithSignature("supportsInterface(bytes4)", id));
        return EvmNode.askCall(node, collection, bytes(data));
    }

    function _returned(Reply memory reply, uint256 value) private view returns (bool) {
        return !EvmNode.gaveNothing(reply) && EvmNode.word(reply) == value;
    }

    function _claim(uint32 network, string memory collection) private pure returns (Claim.Clause memory) {
        return
            Claim.all(
                Claim.eq("$network", Identities.get_network_name(network)),
                Claim.eq("$collection", collection),
                Claim.gt("$holding_amount", "0")
            );
    }
}
