// SPDX-License-Identifier: MIT
pragma solidity ^0.8.8;

import {JsonString} from "./JsonString.sol";

/// @title Clauses in numbered slots
/// @notice The builder that contracts written for Litentry use. `Claim` does the same without slots.
library AssertionLogic {
    enum Op {
        GreaterThan,
        LessThan,
        GreaterEq,
        LessEq,
        Equal,
        NotEq
    }

    /// @notice The comparison `src op dst` or, if `cc` has any conditions, that group instead.
    struct Condition {
        string src;
        Op op;
        string dst;
        CompositeCondition cc;
    }

    /// @notice An `and` or an `or` of conditions. Every slot must be filled.
    struct CompositeCondition {
        Condition[] conditions;
        bool isAnd;
    }

    /// @notice A condition has neither a `src` nor conditions of its own, as in a slot that was never filled.
    error EmptyCondition();
    /// @notice A group has no slots. It would hold for everyone, or for no one.
    error EmptyCompositeCondition();

    /// @notice Makes the comparison `src op dst`.
    function newConditionWithoutSubCc(
        string memory src,
        Op op,
        string memory dst
    ) internal pure returns (Condition memory condition) {
        condition.src = src;
        condition.op = op;
        condition.dst = dst;
    }

    /// @notice Puts a comparison in slot `i` of `cc`, and returns `cc`.
    function addCondition(
        CompositeCondition memory cc,
        uint256 i,
        string memory src,
        Op op,
        string memory dst
    ) internal pure returns (CompositeCondition memory) {
        cc.conditions[i] = newConditionWithoutSubCc(src, op, dst);
        return cc;
    }

    /// @notice Puts the group `sub` in slot `i` of `cc`, and returns `cc`.
    function addCompositeCondition(
        CompositeCondition memory cc,
        uint256 i,
        CompositeCondition memory sub
    ) internal pure returns (CompositeCondition memory) {
        cc.conditions[i] = Condition("", Op.Equal, "", sub);
        return cc;
    }

    /// @notice Like `addCondition`, and makes the whole of `cc` an `and`.
    function andOp(
        CompositeCondition memory cc,
        uint256 i,
        string memory src,
        Op op,
        string memory dst
    ) internal pure returns (CompositeCondition memory) {
        cc.isAnd = true;
        return addCondition(cc, i, src, op, dst);
    }

    /// @notice Like `addCondition`, and makes the whole of `cc` an `or`.
    function orOp(
        CompositeCondition memory cc,
        uint256 i,
        string memory src,
        Op op,
        string memory dst
    ) internal pure returns (CompositeCondition memory) {
        cc.isAnd = false;
        return addCondition(cc, i, src, op, dst);
    }

    /// @notice The group as JSON. Reverts if it has no slots, or one that is not filled.
    function toString(CompositeCondition memory cc) internal pure returns (string memory) {
        if (cc.conditions.length == 0) revert EmptyCompositeCondition();
        bytes memory members = bytes(toString(cc.conditions[0]));
        for (uint256 i = 1; i < cc.conditions.length; ++i) {
            members = abi.encodePacked(members, ",", toString(cc.conditions[i]));
        }
        return string(abi.encodePacked(cc.isAnd ? '{"and":[' : '{"or":[', members, "]}"));
    }

    /// @notice The condition as JSON, with its text escaped. Reverts if it is empty.
    function toString(Condition memory condition) internal pure returns (string memory) {
        if (condition.cc.conditions.length > 0) return toString(condition.cc);
        if (bytes(condition.src).length == 0) revert EmptyCondition();
        string memory src = JsonString.escape(condition.src);
        string memory op = operatorToString(condition.op);
        string memory dst = JsonString.escape(condition.dst);
        return string(abi.encodePacked('{"src":"', src, '","op":"', op, '","dst":"', dst, '"}'));
    }

    /// @notice The operator as claims write it, such as ">=".
    function operatorToString(Op op) internal pure returns (string memory) {
        if (op == Op.Equal) return "==";
        if (op == Op.GreaterThan) return ">";
        if (op == Op.LessThan) return "<";
        if (op == Op.GreaterEq) return ">=";
        if (op == Op.LessEq) return "<=";
        return "!=";
    }
}
