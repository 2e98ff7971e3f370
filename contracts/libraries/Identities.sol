// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

/// @notice One account of the subject.
/// @dev `identity_type` is one of `IdentityTypes`. `value` is a handle's text, or the raw address or public key.
/// `networks` holds `Web3Networks`, and is empty for a web2 account.
struct Identity {
    uint32 identity_type;
    bytes value;
    uint32[] networks;
}

/// @title The kinds of identity
library IdentityTypes {
    uint32 internal constant Twitter = 0;
    uint32 internal constant Discord = 1;
    uint32 internal constant Github = 2;
    uint32 internal constant Substrate = 3;
    uint32 internal constant Evm = 4;
    uint32 internal constant Bitcoin = 5;
    uint32 internal constant Solana = 6;
    uint32 internal constant Email = 7;
}

/// @title The networks that a web3 identity may be on
library Web3Networks {
    uint32 internal constant Polkadot = 0;
    uint32 internal constant Kusama = 1;
    uint32 internal constant Litentry = 2;
    uint32 internal constant Litmus = 3;
    uint32 internal constant LitentryRococo = 4;
    uint32 internal constant Khala = 5;
    uint32 internal constant SubstrateTestnet = 6;
    uint32 internal constant Ethereum = 7;
    uint32 internal constant Bsc = 8;
    uint32 internal constant BitcoinP2tr = 9;
    uint32 internal constant BitcoinP2pkh = 10;
    uint32 internal constant BitcoinP2sh = 11;
    uint32 internal constant BitcoinP2wpkh = 12;
    uint32 internal constant BitcoinP2wsh = 13;
    uint32 internal constant Polygon = 14;
    uint32 internal constant Arbitrum = 15;
    uint32 internal constant Solana = 16;
    uint32 internal constant Combo = 17;
}

/// @title Questions about an identity
library Identities {
    /// @notice The number is not one of `Web3Networks`.
    error UnknownNetwork(uint32 network);

    /// @notice Makes an identity.
    function from(
        uint32 identity_type,
        bytes memory value,
        uint32[] memory networks
    ) internal pure returns (Identity memory) {
        return Identity(identity_type, value, networks);
    }

    /// @notice Whether it is a Twitter, Discord, GitHub or email account.
    function is_web2(Identity memory identity) internal pure returns (bool) {
        return identity.identity_type <= IdentityTypes.Github || identity.identity_type == IdentityTypes.Email;
    }

    /// @notice Whether it is a Substrate, EVM, Bitcoin or Solana account.
    function is_web3(Identity memory identity) internal pure returns (bool) {
        return identity.identity_type >= IdentityTypes.Substrate && identity.identity_type <= IdentityTypes.Solana;
    }

    /// @notice Whether it is of this kind, one of `IdentityTypes`.
    function is_of_type(Identity memory identity, uint32 identity_type) internal pure returns (bool) {
        return identity.identity_type == identity_type;
    }

    /// @notice Whether it is a Twitter account.
    function is_twitter(Identity memory identity) internal pure returns (bool) {
        return is_of_type(identity, IdentityTypes.Twitter);
    }

    /// @notice Whether it is a Discord account.
    function is_discord(Identity memory identity) internal pure returns (bool) {
        return is_of_type(identity, IdentityTypes.Discord);
    }

    /// @notice Whether it is a GitHub account.
    function is_github(Identity memory identity) internal pure returns (bool) {
        return is_of_type(identity, IdentityTypes.Github);
    }

    /// @notice Whether it is a Substrate account.
    function is_substrate(Identity memory identity) internal pure returns (bool) {
        return is_of_type(identity, IdentityTypes.Substrate);
    }

    /// @notice Whether it is an EVM account.
    function is_evm(Identity memory identity) internal pure returns (bool) {
        return is_of_type(identity, IdentityTypes.Evm);
    }

    /// @notice Whether it is a Bitcoin account.
    function is_bitcoin(Identity memory identity) internal pure returns (bool) {
        return is_of_type(identity, IdentityTypes.Bitcoin);
    }

    /// @notice Whether it is a Solana account.
    function is_solana(Identity memory identity) internal pure returns (bool) {
        return is_of_type(identity, IdentityTypes.Solana);
    }

    /// @notice Whether it is an email account.
    function is_email(Identity memory identity) internal pure returns (bool) {
        return is_of_type(identity, IdentityTypes.Email);
    }

    /// @notice Whether it is on this network, one of `Web3Networks`.
    function has_network(Identity memory identity, uint32 network) internal pure returns (bool) {
        uint32[] memory networks = identity.networks;
        for (uint256 i = 0; i < networks.length; ++i) {
            if (networks[i] == network) return true;
        }
        return false;
    }

    /// @notice Whether it is on Polkadot.
    function has_polkadot_network(Identity memory identity) internal pure returns (bool) {
        return has_network(identity, Web3Networks.Polkadot);
    }

    /// @notice Whether it is on Kusama.
    function has_kusama_network(Identity memory identity) internal pure returns (bool) {
        return has_network(identity, Web3Networks.Kusama);
    }

    /// @notice Whether it is on Litentry.
    function has_litentry_network(Identity memory identity) internal pure returns (bool) {
        return has_network(identity, Web3Networks.Litentry);
    }

    /// @notice Whether it is on Litmus.
    function has_litmus_network(Identity memory identity) internal pure returns (bool) {
        return has_network(identity, Web3Networks.Litmus);
    }

    /// @notice Whether it is on LitentryRococo.
    function has_litentry_rococo_network(Identity memory identity) internal pure returns (bool) {
        return has_network(identity, Web3Networks.LitentryRococo);
    }

    /// @notice Whether it is on Khala.
    function has_khala_network(Identity memory identity) internal pure returns (bool) {
        return has_network(identity, Web3Networks.Khala);
    }

    /// @notice Whether it is on SubstrateTestnet.
    function has_substrate_testnet_network(Identity memory identity) internal pure returns (bool) {
        return has_network(identity, Web3Networks.SubstrateTestnet);
    }

    /// @notice Whether it is on Ethereum.
    function has_ethereum_network(Identity memory identity) internal pure returns (bool) {
        return has_network(identity, Web3Networks.Ethereum);
    }

    /// @notice Whether it is on Bsc.
    function has_bsc_network(Identity memory identity) internal pure returns (bool) {
        return has_network(identity, Web3Networks.Bsc);
    }

    /// @notice Whether it is on BitcoinP2tr.
    function has_bitcoin_p2tr_network(Identity memory identity) internal pure returns (bool) {
        return has_network(identity, Web3Networks.BitcoinP2tr);
    }

    /// @notice Whether it is on BitcoinP2pkh.
    function has_bitcoin_p2pkh_network(Identity memory identity) internal pure returns (bool) {
        return has_network(identity, Web3Networks.BitcoinP2pkh);
    }

    /// @notice Whether it is on BitcoinP2sh.
    function has_bitcoin_p2sh_network(Identity memory identity) internal pure returns (bool) {
        return has_network(identity, Web3Networks.BitcoinP2sh);
    }

    /// @notice Whether it is on BitcoinP2wpkh.
    function has_bitcoin_p2wpkh_network(Identity memory identity) internal pure returns (bool) {
        return has_network(identity, Web3Networks.BitcoinP2wpkh);
    }

    /// @notice Whether it is on BitcoinP2wsh.
    function has_bitcoin_p2wsh_network(Identity memory identity) internal pure returns (bool) {
        return has_network(identity, Web3Networks.BitcoinP2wsh);
    }

    /// @notice Whether it is on Polygon.
    function has_polygon_network(Identity memory identity) internal pure returns (bool) {
        return has_network(identity, Web3Networks.Polygon);
    }

    /// @notice Whether it is on Arbitrum.
    function has_arbitrum_network(Identity memory identity) internal pure returns (bool) {
        return has_network(identity, Web3Networks.Arbitrum);
    }

    /// @notice Whether it is on Solana.
    function has_solana_network(Identity memory identity) internal pure returns (bool) {
        return has_network(identity, Web3Networks.Solana);
    }

    /// @notice Whether it is on Combo.
    function has_combo_network(Identity memory identity) internal pure returns (bool) {
        return has_network(identity, Web3Networks.Combo);
    }

    /// @notice The name that claims use for a network, such as "Bsc". Reverts if there is no such network.
    function get_network_name(uint32 network) internal pure returns (string memory) {
        if (network == Web3Networks.Polkadot) return "Polkadot";
        if (network == Web3Networks.Kusama) return "Kusama";
        if (network == Web3Networks.Litentry) return "Litentry";
        if (network == Web3Networks.Litmus) return "Litmus";
        if (network == Web3Networks.LitentryRococo) return "LitentryRococo";
        if (network == Web3Networks.Khala) return "Khala";
        if (network == Web3Networks.SubstrateTestnet) return "SubstrateTestnet";
        if (network == Web3Networks.Ethereum) return "Ethereum";
        if (network == Web3Networks.Bsc) return "Bsc";
        if (network == Web3Networks.BitcoinP2tr) return "BitcoinP2tr";
        if (network == Web3Networks.BitcoinP2pkh) return "BitcoinP2pkh";
        if (network == Web3Networks.BitcoinP2sh) return "BitcoinP2sh";
        if (network == Web3Networks.BitcoinP2wpkh) return "BitcoinP2wpkh";
        if (network == Web3Networks.BitcoinP2wsh) return "BitcoinP2wsh";
        if (network == Web3Networks.Polygon) return "Polygon";
        if (network == Web3Networks.Arbitrum) return "Arbitrum";
        if (network == Web3Networks.Solana) return "Solana";
        if (network == Web3Networks.Combo) return "Combo";
        revert UnknownNetwork(network);
    }

    /// @notice The name of a chain in lower case, such as "bsc". Empty for Bitcoin, testnets and unknown networks.
    function web3_network_to_chain(uint32 network) internal pure returns (string memory) {
        if (network == Web3Networks.Polkadot) return "polkadot";
        if (network == Web3Networks.Kusama) return "kusama";
        if (network == Web3Networks.Litentry) return "litentry";
        if (network == Web3Networks.Litmus) return "litmus";
        if (network == Web3Networks.Khala) return "khala";
        if (network == Web3Networks.Ethereum) return "ethereum";
        if (network == Web3Networks.Bsc) return "bsc";
        if (network == Web3Networks.Polygon) return "polygon";
        if (network == Web3Networks.Arbitrum) return "arbitrum";
        if (network == Web3Networks.Solana) return "solana";
        if (network == Web3Networks.Combo) return "combo";
        return "";
    }
}
