// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

import "./libraries/Identities.sol";

/// @title The base of every assertion
/// @notice The constructor runs once, without network or secrets. Every run starts from the state that it left, and
/// what a run writes is dropped.
abstract contract DynamicAssertion {
    /// @dev A place for the schema's URL, for contracts that want one. Only what `execute` returns counts.
    string internal schema_url;

    /// @notice Establishes a claim about a subject. Revert if it cannot be established: nothing is signed then.
    /// @param identities The subject's identities.
    /// @param secrets What the operator gave at deployment, such as API keys.
    /// @param params ABI-encoded values chosen by whoever asks for the credential. Do not trust them.
    /// @return A description of the claim, for people.
    /// @return The type of the claim.
    /// @return The clauses of the claim, each as JSON. Build them with `Claim`.
    /// @return The URL of the credential's JSON Schema.
    /// @return Whether the claim holds for the subject.
    function execute(
        Identity[] memory identities,
        string[] memory secrets,
        bytes memory params
    ) public virtual returns (string memory, string memory, string[] memory, string memory, bool);
}
