Attribute VB_Name = "XlactFunctions"
' Generated from the function registry by: python -m tools.generate
Option Explicit

Public Function LIFE_PX(Optional mortality, Optional ages, Optional time, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, _
        Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, _
        Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, _
        Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute LIFE_PX.VB_Description = "Probability that a life survives the time"
Attribute LIFE_PX.VB_ProcData.VB_Invoke_Func = " \n20"
    LIFE_PX = XlactCall("LIFE_PX", Array(mortality, ages, time, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, _
        opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function LIFE_QX(Optional mortality, Optional ages, Optional time, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, _
        Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, _
        Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, _
        Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute LIFE_QX.VB_Description = "Probability that a life fails within the time"
Attribute LIFE_QX.VB_ProcData.VB_Invoke_Func = " \n20"
    LIFE_QX = XlactCall("LIFE_QX", Array(mortality, ages, time, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, _
        opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function LIFE_FORCE(Optional mortality, Optional ages, Optional time, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, _
        Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, _
        Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, _
        Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute LIFE_FORCE.VB_Description = "Force of failure of a life at the time"
Attribute LIFE_FORCE.VB_ProcData.VB_Invoke_Func = " \n20"
    LIFE_FORCE = XlactCall("LIFE_FORCE", Array(mortality, ages, time, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, _
        opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function LIFE_EXPECTANCY(Optional mortality, Optional ages, Optional term, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, _
        Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, _
        Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, _
        Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute LIFE_EXPECTANCY.VB_Description = "Curtate expectation of a life; complete with ""frequency"", 0"
Attribute LIFE_EXPECTANCY.VB_ProcData.VB_Invoke_Func = " \n20"
    LIFE_EXPECTANCY = XlactCall("LIFE_EXPECTANCY", Array(mortality, ages, term, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, _
        opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function LIFE_NSP(Optional mortality, Optional ages, Optional interest, Optional term, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, _
        Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, _
        Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, _
        Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute LIFE_NSP.VB_Description = "Net single premium of an insurance on a life"
Attribute LIFE_NSP.VB_ProcData.VB_Invoke_Func = " \n20"
    LIFE_NSP = XlactCall("LIFE_NSP", Array(mortality, ages, interest, term, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, _
        val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function LIFE_ANNUITY(Optional mortality, Optional ages, Optional interest, Optional term, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, _
        Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, _
        Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, _
        Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute LIFE_ANNUITY.VB_Description = "Value of an annuity on a life"
Attribute LIFE_ANNUITY.VB_ProcData.VB_Invoke_Func = " \n20"
    LIFE_ANNUITY = XlactCall("LIFE_ANNUITY", Array(mortality, ages, interest, term, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, _
        val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function LIFE_PREMIUM(Optional mortality, Optional ages, Optional interest, Optional term, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, _
        Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, _
        Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, _
        Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute LIFE_PREMIUM.VB_Description = "Level yearly premium of an insurance on a life; net unless expenses are given"
Attribute LIFE_PREMIUM.VB_ProcData.VB_Invoke_Func = " \n20"
    LIFE_PREMIUM = XlactCall("LIFE_PREMIUM", Array(mortality, ages, interest, term, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, _
        val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function LIFE_RESERVE(Optional mortality, Optional ages, Optional interest, Optional term, Optional time, Optional opt1, Optional val1, Optional opt2, Optional val2, _
        Optional opt3, Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, _
        Optional opt8, Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, _
        Optional val12, Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute LIFE_RESERVE.VB_Description = "Prospective reserve of an insurance on a life, before a premium then due; ages are at issue"
Attribute LIFE_RESERVE.VB_ProcData.VB_Invoke_Func = " \n20"
    LIFE_RESERVE = XlactCall("LIFE_RESERVE", Array(mortality, ages, interest, term, time, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, _
        opt10, val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function LIFE_SCHEDULE(Optional mortality, Optional ages, Optional interest, Optional term, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, _
        Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, _
        Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, _
        Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute LIFE_SCHEDULE.VB_Description = "Reserves and the parts of the premium, period by period, of one insurance on a life"
Attribute LIFE_SCHEDULE.VB_ProcData.VB_Invoke_Func = " \n20"
    LIFE_SCHEDULE = XlactCall("LIFE_SCHEDULE", Array(mortality, ages, interest, term, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, _
        val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function LIFE_PROFIT(Optional mortality, Optional ages, Optional interest, Optional term, Optional premium, Optional opt1, Optional val1, Optional opt2, Optional val2, _
        Optional opt3, Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, _
        Optional opt8, Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, _
        Optional val12, Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute LIFE_PROFIT.VB_Description = "Profit test of an insurance on a life; interest is what the assets earn"
Attribute LIFE_PROFIT.VB_ProcData.VB_Invoke_Func = " \n20"
    LIFE_PROFIT = XlactCall("LIFE_PROFIT", Array(mortality, ages, interest, term, premium, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, _
        opt10, val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function JOINT_PX(Optional mortality, Optional ages, Optional time, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, _
        Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, _
        Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, _
        Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute JOINT_PX.VB_Description = "Probability that the joint-life status (to the first death) survives the time"
Attribute JOINT_PX.VB_ProcData.VB_Invoke_Func = " \n20"
    JOINT_PX = XlactCall("JOINT_PX", Array(mortality, ages, time, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, _
        opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function JOINT_QX(Optional mortality, Optional ages, Optional time, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, _
        Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, _
        Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, _
        Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute JOINT_QX.VB_Description = "Probability that the joint-life status (to the first death) fails within the time"
Attribute JOINT_QX.VB_ProcData.VB_Invoke_Func = " \n20"
    JOINT_QX = XlactCall("JOINT_QX", Array(mortality, ages, time, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, _
        opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function JOINT_FORCE(Optional mortality, Optional ages, Optional time, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, _
        Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, _
        Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, _
        Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute JOINT_FORCE.VB_Description = "Force of failure of the joint-life status (to the first death) at the time"
Attribute JOINT_FORCE.VB_ProcData.VB_Invoke_Func = " \n20"
    JOINT_FORCE = XlactCall("JOINT_FORCE", Array(mortality, ages, time, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, _
        opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function JOINT_EXPECTANCY(Optional mortality, Optional ages, Optional term, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, _
        Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, _
        Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, _
        Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute JOINT_EXPECTANCY.VB_Description = "Curtate expectation of the joint-life status (to the first death); complete with ""frequency"", 0"
Attribute JOINT_EXPECTANCY.VB_ProcData.VB_Invoke_Func = " \n20"
    JOINT_EXPECTANCY = XlactCall("JOINT_EXPECTANCY", Array(mortality, ages, term, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, _
        opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function JOINT_NSP(Optional mortality, Optional ages, Optional interest, Optional term, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, _
        Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, _
        Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, _
        Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute JOINT_NSP.VB_Description = "Net single premium of an insurance on the joint-life status (to the first death)"
Attribute JOINT_NSP.VB_ProcData.VB_Invoke_Func = " \n20"
    JOINT_NSP = XlactCall("JOINT_NSP", Array(mortality, ages, interest, term, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, _
        val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function JOINT_ANNUITY(Optional mortality, Optional ages, Optional interest, Optional term, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, _
        Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, _
        Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, _
        Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute JOINT_ANNUITY.VB_Description = "Value of an annuity on the joint-life status (to the first death)"
Attribute JOINT_ANNUITY.VB_ProcData.VB_Invoke_Func = " \n20"
    JOINT_ANNUITY = XlactCall("JOINT_ANNUITY", Array(mortality, ages, interest, term, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, _
        val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function JOINT_PREMIUM(Optional mortality, Optional ages, Optional interest, Optional term, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, _
        Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, _
        Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, _
        Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute JOINT_PREMIUM.VB_Description = "Level yearly premium of an insurance on the joint-life status (to the first death); net unless expenses are given"
Attribute JOINT_PREMIUM.VB_ProcData.VB_Invoke_Func = " \n20"
    JOINT_PREMIUM = XlactCall("JOINT_PREMIUM", Array(mortality, ages, interest, term, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, _
        val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function JOINT_RESERVE(Optional mortality, Optional ages, Optional interest, Optional term, Optional time, Optional opt1, Optional val1, Optional opt2, Optional val2, _
        Optional opt3, Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, _
        Optional opt8, Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, _
        Optional val12, Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute JOINT_RESERVE.VB_Description = "Prospective reserve of an insurance on the joint-life status (to the first death), before a premium then due; ages are at issue"
Attribute JOINT_RESERVE.VB_ProcData.VB_Invoke_Func = " \n20"
    JOINT_RESERVE = XlactCall("JOINT_RESERVE", Array(mortality, ages, interest, term, time, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, _
        opt10, val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function JOINT_SCHEDULE(Optional mortality, Optional ages, Optional interest, Optional term, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, _
        Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, _
        Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, _
        Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute JOINT_SCHEDULE.VB_Description = "Reserves and the parts of the premium, period by period, of one insurance on the joint-life status (to the first death)"
Attribute JOINT_SCHEDULE.VB_ProcData.VB_Invoke_Func = " \n20"
    JOINT_SCHEDULE = XlactCall("JOINT_SCHEDULE", Array(mortality, ages, interest, term, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, _
        val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function JOINT_PROFIT(Optional mortality, Optional ages, Optional interest, Optional term, Optional premium, Optional opt1, Optional val1, Optional opt2, Optional val2, _
        Optional opt3, Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, _
        Optional opt8, Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, _
        Optional val12, Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute JOINT_PROFIT.VB_Description = "Profit test of an insurance on the joint-life status (to the first death); interest is what the assets earn"
Attribute JOINT_PROFIT.VB_ProcData.VB_Invoke_Func = " \n20"
    JOINT_PROFIT = XlactCall("JOINT_PROFIT", Array(mortality, ages, interest, term, premium, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, _
        opt10, val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function LASTSURV_PX(Optional mortality, Optional ages, Optional time, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, _
        Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, _
        Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, _
        Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute LASTSURV_PX.VB_Description = "Probability that the last-survivor status (to the last death) survives the time"
Attribute LASTSURV_PX.VB_ProcData.VB_Invoke_Func = " \n20"
    LASTSURV_PX = XlactCall("LASTSURV_PX", Array(mortality, ages, time, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, _
        opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function LASTSURV_QX(Optional mortality, Optional ages, Optional time, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, _
        Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, _
        Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, _
        Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute LASTSURV_QX.VB_Description = "Probability that the last-survivor status (to the last death) fails within the time"
Attribute LASTSURV_QX.VB_ProcData.VB_Invoke_Func = " \n20"
    LASTSURV_QX = XlactCall("LASTSURV_QX", Array(mortality, ages, time, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, _
        opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function LASTSURV_FORCE(Optional mortality, Optional ages, Optional time, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, _
        Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, _
        Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, _
        Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute LASTSURV_FORCE.VB_Description = "Force of failure of the last-survivor status (to the last death) at the time"
Attribute LASTSURV_FORCE.VB_ProcData.VB_Invoke_Func = " \n20"
    LASTSURV_FORCE = XlactCall("LASTSURV_FORCE", Array(mortality, ages, time, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, _
        opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function LASTSURV_EXPECTANCY(Optional mortality, Optional ages, Optional term, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, _
        Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, _
        Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, _
        Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute LASTSURV_EXPECTANCY.VB_Description = "Curtate expectation of the last-survivor status (to the last death); complete with ""frequency"", 0"
Attribute LASTSURV_EXPECTANCY.VB_ProcData.VB_Invoke_Func = " \n20"
    LASTSURV_EXPECTANCY = XlactCall("LASTSURV_EXPECTANCY", Array(mortality, ages, term, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, _
        opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function LASTSURV_NSP(Optional mortality, Optional ages, Optional interest, Optional term, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, _
        Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, _
        Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, _
        Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute LASTSURV_NSP.VB_Description = "Net single premium of an insurance on the last-survivor status (to the last death)"
Attribute LASTSURV_NSP.VB_ProcData.VB_Invoke_Func = " \n20"
    LASTSURV_NSP = XlactCall("LASTSURV_NSP", Array(mortality, ages, interest, term, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, _
        val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function LASTSURV_ANNUITY(Optional mortality, Optional ages, Optional interest, Optional term, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, _
        Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, _
        Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, _
        Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute LASTSURV_ANNUITY.VB_Description = "Value of an annuity on the last-survivor status (to the last death)"
Attribute LASTSURV_ANNUITY.VB_ProcData.VB_Invoke_Func = " \n20"
    LASTSURV_ANNUITY = XlactCall("LASTSURV_ANNUITY", Array(mortality, ages, interest, term, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, _
        val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function LASTSURV_PREMIUM(Optional mortality, Optional ages, Optional interest, Optional term, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, _
        Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, _
        Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, _
        Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute LASTSURV_PREMIUM.VB_Description = "Level yearly premium of an insurance on the last-survivor status (to the last death); net unless expenses are given"
Attribute LASTSURV_PREMIUM.VB_ProcData.VB_Invoke_Func = " \n20"
    LASTSURV_PREMIUM = XlactCall("LASTSURV_PREMIUM", Array(mortality, ages, interest, term, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, _
        val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function LASTSURV_RESERVE(Optional mortality, Optional ages, Optional interest, Optional term, Optional time, Optional opt1, Optional val1, Optional opt2, Optional val2, _
        Optional opt3, Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, _
        Optional opt8, Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, _
        Optional val12, Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute LASTSURV_RESERVE.VB_Description = "Prospective reserve of an insurance on the last-survivor status (to the last death), before a premium then due; ages are at issue"
Attribute LASTSURV_RESERVE.VB_ProcData.VB_Invoke_Func = " \n20"
    LASTSURV_RESERVE = XlactCall("LASTSURV_RESERVE", Array(mortality, ages, interest, term, time, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, _
        opt10, val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function LASTSURV_SCHEDULE(Optional mortality, Optional ages, Optional interest, Optional term, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, _
        Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, _
        Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, _
        Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute LASTSURV_SCHEDULE.VB_Description = "Reserves and the parts of the premium, period by period, of one insurance on the last-survivor status (to the last death)"
Attribute LASTSURV_SCHEDULE.VB_ProcData.VB_Invoke_Func = " \n20"
    LASTSURV_SCHEDULE = XlactCall("LASTSURV_SCHEDULE", Array(mortality, ages, interest, term, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, _
        val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function LASTSURV_PROFIT(Optional mortality, Optional ages, Optional interest, Optional term, Optional premium, Optional opt1, Optional val1, Optional opt2, Optional val2, _
        Optional opt3, Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, _
        Optional opt8, Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, _
        Optional val12, Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute LASTSURV_PROFIT.VB_Description = "Profit test of an insurance on the last-survivor status (to the last death); interest is what the assets earn"
Attribute LASTSURV_PROFIT.VB_ProcData.VB_Invoke_Func = " \n20"
    LASTSURV_PROFIT = XlactCall("LASTSURV_PROFIT", Array(mortality, ages, interest, term, premium, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, _
        opt10, val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function REVERSIONARY_ANNUITY(Optional mortality, Optional ages, Optional interest, Optional term, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, _
        Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, _
        Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, _
        Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute REVERSIONARY_ANNUITY.VB_Description = "Value of an annuity paid to the second life after the first has died"
Attribute REVERSIONARY_ANNUITY.VB_ProcData.VB_Invoke_Func = " \n20"
    REVERSIONARY_ANNUITY = XlactCall("REVERSIONARY_ANNUITY", Array(mortality, ages, interest, term, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, _
        val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function CONTINGENT_NSP(Optional mortality, Optional ages, Optional interest, Optional term, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, _
        Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, _
        Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, _
        Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute CONTINGENT_NSP.VB_Description = "Net single premium of an insurance paid on the first life's death, if it dies first"
Attribute CONTINGENT_NSP.VB_ProcData.VB_Invoke_Func = " \n20"
    CONTINGENT_NSP = XlactCall("CONTINGENT_NSP", Array(mortality, ages, interest, term, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, _
        val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function FRECHET_BOUNDS(Optional mortality, Optional ages, Optional interest, Optional term, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, _
        Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, _
        Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, _
        Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute FRECHET_BOUNDS.VB_Description = "The least and greatest annuity, insurance and premium over every dependence of the lives"
Attribute FRECHET_BOUNDS.VB_ProcData.VB_Invoke_Func = " \n20"
    FRECHET_BOUNDS = XlactCall("FRECHET_BOUNDS", Array(mortality, ages, interest, term, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, _
        val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function TABLE_READ(Optional range, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, Optional opt4, Optional val4, Optional opt5, _
        Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, Optional opt9, Optional val9, Optional opt10, _
        Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, Optional val13, Optional opt14, Optional val14, _
        Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute TABLE_READ.VB_Description = "The clean table that the other functions would read from a range, or how they read it"
Attribute TABLE_READ.VB_ProcData.VB_Invoke_Func = " \n20"
    TABLE_READ = XlactCall("TABLE_READ", Array(range, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, opt11, val11, opt12, _
        val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function TABLE_BLEND(Optional mortality, Optional weights, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, Optional opt4, _
        Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, Optional opt9, _
        Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, Optional val13, _
        Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute TABLE_BLEND.VB_Description = "The weighted mean of several tables' rates"
Attribute TABLE_BLEND.VB_ProcData.VB_Invoke_Func = " \n20"
    TABLE_BLEND = XlactCall("TABLE_BLEND", Array(mortality, weights, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, opt11, _
        val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function TABLE_SPLICE(Optional younger, Optional older, Optional age, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, _
        Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, _
        Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, _
        Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute TABLE_SPLICE.VB_Description = "One table below an age and another from it, sex by sex"
Attribute TABLE_SPLICE.VB_ProcData.VB_Invoke_Func = " \n20"
    TABLE_SPLICE = XlactCall("TABLE_SPLICE", Array(younger, older, age, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, opt11, _
        val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function TABLE_EXTEND(Optional mortality, Optional to_age, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, Optional opt4, _
        Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, Optional opt9, _
        Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, Optional val13, _
        Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute TABLE_EXTEND.VB_Description = "A table carried on by a logistic (Kannisto) force fitted to its last ages, and closed"
Attribute TABLE_EXTEND.VB_ProcData.VB_Invoke_Func = " \n20"
    TABLE_EXTEND = XlactCall("TABLE_EXTEND", Array(mortality, to_age, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, opt11, _
        val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function TABLE_PROJECT(Optional mortality, Optional improvement, Optional base_year, Optional year, Optional opt1, Optional val1, Optional opt2, Optional val2, _
        Optional opt3, Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, _
        Optional opt8, Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, _
        Optional val12, Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute TABLE_PROJECT.VB_Description = "The table of a calendar year, or of a generation, under an improvement scale"
Attribute TABLE_PROJECT.VB_ProcData.VB_Invoke_Func = " \n20"
    TABLE_PROJECT = XlactCall("TABLE_PROJECT", Array(mortality, improvement, base_year, year, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, _
        opt10, val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function LIFE_TABLE(Optional mortality, Optional interest, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, Optional opt4, _
        Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, Optional opt9, _
        Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, Optional val13, _
        Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute LIFE_TABLE.VB_Description = "A table's qx, px, lx, dx and ex; with interest also its commutation functions"
Attribute LIFE_TABLE.VB_ProcData.VB_Invoke_Func = " \n20"
    LIFE_TABLE = XlactCall("LIFE_TABLE", Array(mortality, interest, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, opt11, _
        val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function GOMPERTZ_LAW(Optional B, Optional c, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, Optional opt4, Optional val4, _
        Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, Optional opt9, Optional val9, _
        Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, Optional val13, Optional opt14, _
        Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute GOMPERTZ_LAW.VB_Description = "Gompertz's law, with force B c^x, as text to use as mortality"
Attribute GOMPERTZ_LAW.VB_ProcData.VB_Invoke_Func = " \n20"
    GOMPERTZ_LAW = XlactCall("GOMPERTZ_LAW", Array(B, c, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, opt11, val11, opt12, _
        val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function MAKEHAM_LAW(Optional A, Optional B, Optional c, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, Optional opt4, _
        Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, Optional opt9, _
        Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, Optional val13, _
        Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute MAKEHAM_LAW.VB_Description = "Makeham's law, with force A + B c^x, as text to use as mortality"
Attribute MAKEHAM_LAW.VB_ProcData.VB_Invoke_Func = " \n20"
    MAKEHAM_LAW = XlactCall("MAKEHAM_LAW", Array(A, B, c, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, opt11, val11, _
        opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function GOMPERTZ_FIT(Optional mortality, Optional from_age, Optional to_age, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, _
        Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, _
        Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, _
        Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute GOMPERTZ_FIT.VB_Description = "Gompertz's law fitted to a table, by least squares on ln(-ln p); or to deaths and exposure"
Attribute GOMPERTZ_FIT.VB_ProcData.VB_Invoke_Func = " \n20"
    GOMPERTZ_FIT = XlactCall("GOMPERTZ_FIT", Array(mortality, from_age, to_age, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, _
        opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function MAKEHAM_FIT(Optional mortality, Optional from_age, Optional to_age, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, _
        Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, _
        Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, _
        Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute MAKEHAM_FIT.VB_Description = "Makeham's law fitted to a table, by least squares on ln(-ln p); or to deaths and exposure"
Attribute MAKEHAM_FIT.VB_ProcData.VB_Invoke_Func = " \n20"
    MAKEHAM_FIT = XlactCall("MAKEHAM_FIT", Array(mortality, from_age, to_age, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, _
        opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function GOMPERTZ_AGE(Optional mortality, Optional ages, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, Optional opt4, _
        Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, Optional opt9, _
        Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, Optional val13, _
        Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute GOMPERTZ_AGE.VB_Description = "The single age that is equivalent to a joint life under a Gompertz law"
Attribute GOMPERTZ_AGE.VB_ProcData.VB_Invoke_Func = " \n20"
    GOMPERTZ_AGE = XlactCall("GOMPERTZ_AGE", Array(mortality, ages, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, opt11, _
        val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function AGE_AT(Optional birth, Optional at_date, Optional method, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, _
        Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, _
        Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, _
        Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute AGE_AT.VB_Description = "The age on a date, from a date of birth"
Attribute AGE_AT.VB_ProcData.VB_Invoke_Func = " \n20"
    AGE_AT = XlactCall("AGE_AT", Array(birth, at_date, method, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, _
        opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function PENSION_VALUE(Optional mortality, Optional ages, Optional interest, Optional amount, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, _
        Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, _
        Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, _
        Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute PENSION_VALUE.VB_Description = "The value of each member's pension, in payment or deferred, with any spouse's pension"
Attribute PENSION_VALUE.VB_ProcData.VB_Invoke_Func = " \n20"
    PENSION_VALUE = XlactCall("PENSION_VALUE", Array(mortality, ages, interest, amount, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, _
        val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function MDT_BUILD(Optional rates, Optional radix, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, Optional opt4, _
        Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, Optional opt9, _
        Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, Optional val13, _
        Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute MDT_BUILD.VB_Description = "A multiple-decrement table from each cause's independent rates"
Attribute MDT_BUILD.VB_ProcData.VB_Invoke_Func = " \n20"
    MDT_BUILD = XlactCall("MDT_BUILD", Array(rates, radix, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, opt11, val11, _
        opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function MDT_SINGLE(Optional table, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, Optional opt4, Optional val4, Optional opt5, _
        Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, Optional opt9, Optional val9, Optional opt10, _
        Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, Optional val13, Optional opt14, Optional val14, _
        Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute MDT_SINGLE.VB_Description = "Each cause's independent rates, from a multiple-decrement table"
Attribute MDT_SINGLE.VB_ProcData.VB_Invoke_Func = " \n20"
    MDT_SINGLE = XlactCall("MDT_SINGLE", Array(table, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, opt11, val11, opt12, _
        val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function MDT_PX(Optional table, Optional age, Optional time, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, Optional opt4, _
        Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, Optional opt9, _
        Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, Optional val13, _
        Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute MDT_PX.VB_Description = "Probability of remaining in the table for the time"
Attribute MDT_PX.VB_ProcData.VB_Invoke_Func = " \n20"
    MDT_PX = XlactCall("MDT_PX", Array(table, age, time, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, opt11, _
        val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function MDT_QX(Optional table, Optional age, Optional time, Optional cause, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, _
        Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, _
        Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, _
        Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute MDT_QX.VB_Description = "Probability of leaving within the time, by one cause or by any"
Attribute MDT_QX.VB_ProcData.VB_Invoke_Func = " \n20"
    MDT_QX = XlactCall("MDT_QX", Array(table, age, time, cause, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, _
        opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function MDT_CAUSES(Optional table, Optional age, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, Optional opt4, Optional val4, _
        Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, Optional opt9, Optional val9, _
        Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, Optional val13, Optional opt14, _
        Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute MDT_CAUSES.VB_Description = "A row with the probability of each cause, given exit in that year of age"
Attribute MDT_CAUSES.VB_ProcData.VB_Invoke_Func = " \n20"
    MDT_CAUSES = XlactCall("MDT_CAUSES", Array(table, age, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, opt11, val11, _
        opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function MDT_COHORT(Optional table, Optional age, Optional lives, Optional term, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, _
        Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, _
        Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, _
        Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute MDT_COHORT.VB_Description = "The mean and variance of the number who leave by each cause, and who remain"
Attribute MDT_COHORT.VB_ProcData.VB_Invoke_Func = " \n20"
    MDT_COHORT = XlactCall("MDT_COHORT", Array(table, age, lives, term, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, _
        opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function MDT_NSP(Optional table, Optional age, Optional interest, Optional term, Optional benefits, Optional opt1, Optional val1, Optional opt2, Optional val2, _
        Optional opt3, Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, _
        Optional opt8, Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, _
        Optional val12, Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute MDT_NSP.VB_Description = "Net single premium of benefits that depend on the cause of exit"
Attribute MDT_NSP.VB_ProcData.VB_Invoke_Func = " \n20"
    MDT_NSP = XlactCall("MDT_NSP", Array(table, age, interest, term, benefits, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, _
        opt10, val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function MDT_ANNUITY(Optional table, Optional age, Optional interest, Optional term, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, _
        Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, _
        Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, _
        Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute MDT_ANNUITY.VB_Description = "Value of an annuity that is paid while in the table"
Attribute MDT_ANNUITY.VB_ProcData.VB_Invoke_Func = " \n20"
    MDT_ANNUITY = XlactCall("MDT_ANNUITY", Array(table, age, interest, term, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, _
        opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function MDT_PREMIUM(Optional table, Optional age, Optional interest, Optional term, Optional benefits, Optional opt1, Optional val1, Optional opt2, Optional val2, _
        Optional opt3, Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, _
        Optional opt8, Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, _
        Optional val12, Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute MDT_PREMIUM.VB_Description = "Net level yearly premium for benefits that depend on the cause of exit"
Attribute MDT_PREMIUM.VB_ProcData.VB_Invoke_Func = " \n20"
    MDT_PREMIUM = XlactCall("MDT_PREMIUM", Array(table, age, interest, term, benefits, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, _
        opt10, val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function MDT_RESERVE(Optional table, Optional age, Optional interest, Optional term, Optional benefits, Optional time, Optional opt1, Optional val1, Optional opt2, _
        Optional val2, Optional opt3, Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, _
        Optional val7, Optional opt8, Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, _
        Optional opt12, Optional val12, Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, _
        Optional val16) As Variant
Attribute MDT_RESERVE.VB_Description = "Net reserve of a member who is still in the table, before a premium then due"
Attribute MDT_RESERVE.VB_ProcData.VB_Invoke_Func = " \n20"
    MDT_RESERVE = XlactCall("MDT_RESERVE", Array(table, age, interest, term, benefits, time, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, _
        val9, opt10, val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function STATE_PX(Optional model, Optional age, Optional time, Optional start, Optional target, Optional opt1, Optional val1, Optional opt2, Optional val2, _
        Optional opt3, Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, _
        Optional opt8, Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, _
        Optional val12, Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute STATE_PX.VB_Description = "Probability of being in a state after the time"
Attribute STATE_PX.VB_ProcData.VB_Invoke_Func = " \n20"
    STATE_PX = XlactCall("STATE_PX", Array(model, age, time, start, target, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, _
        val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function STATE_ANNUITY(Optional model, Optional age, Optional interest, Optional term, Optional start, Optional target, Optional opt1, Optional val1, Optional opt2, _
        Optional val2, Optional opt3, Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, _
        Optional val7, Optional opt8, Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, _
        Optional opt12, Optional val12, Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, _
        Optional val16) As Variant
Attribute STATE_ANNUITY.VB_Description = "Value of an annuity that is paid while in a state"
Attribute STATE_ANNUITY.VB_ProcData.VB_Invoke_Func = " \n20"
    STATE_ANNUITY = XlactCall("STATE_ANNUITY", Array(model, age, interest, term, start, target, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, _
        opt10, val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function STATE_NSP(Optional model, Optional age, Optional interest, Optional term, Optional start, Optional target, Optional opt1, Optional val1, Optional opt2, _
        Optional val2, Optional opt3, Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, _
        Optional val7, Optional opt8, Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, _
        Optional opt12, Optional val12, Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, _
        Optional val16) As Variant
Attribute STATE_NSP.VB_Description = "Net single premium of a sum that is paid on each move into a state"
Attribute STATE_NSP.VB_ProcData.VB_Invoke_Func = " \n20"
    STATE_NSP = XlactCall("STATE_NSP", Array(model, age, interest, term, start, target, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, _
        opt10, val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function STATE_PREMIUM(Optional model, Optional age, Optional interest, Optional term, Optional start, Optional benefits, Optional opt1, Optional val1, Optional opt2, _
        Optional val2, Optional opt3, Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, _
        Optional val7, Optional opt8, Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, _
        Optional opt12, Optional val12, Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, _
        Optional val16) As Variant
Attribute STATE_PREMIUM.VB_Description = "Level yearly premium for annuities and sums by state"
Attribute STATE_PREMIUM.VB_ProcData.VB_Invoke_Func = " \n20"
    STATE_PREMIUM = XlactCall("STATE_PREMIUM", Array(model, age, interest, term, start, benefits, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, _
        val9, opt10, val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function STATE_RESERVE(Optional model, Optional age, Optional interest, Optional term, Optional start, Optional benefits, Optional time, Optional opt1, Optional val1, _
        Optional opt2, Optional val2, Optional opt3, Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, _
        Optional opt7, Optional val7, Optional opt8, Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, _
        Optional val11, Optional opt12, Optional val12, Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, _
        Optional opt16, Optional val16) As Variant
Attribute STATE_RESERVE.VB_Description = "Reserve in a state, with any expenses, before a premium then due"
Attribute STATE_RESERVE.VB_ProcData.VB_Invoke_Func = " \n20"
    STATE_RESERVE = XlactCall("STATE_RESERVE", Array(model, age, interest, term, start, benefits, time, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, _
        opt9, val9, opt10, val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function EXPERIENCE(Optional birth, Optional entry, Optional exit_date, Optional died, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, _
        Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, _
        Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, _
        Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute EXPERIENCE.VB_Description = "Exposure, deaths and crude rates by age from a list of lives; with mortality, actual over expected"
Attribute EXPERIENCE.VB_ProcData.VB_Invoke_Func = " \n20"
    EXPERIENCE = XlactCall("EXPERIENCE", Array(birth, entry, exit_date, died, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, _
        val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function TABLE_GRADUATE(Optional experience, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, Optional opt4, Optional val4, _
        Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, Optional opt9, Optional val9, _
        Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, Optional val13, Optional opt14, _
        Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute TABLE_GRADUATE.VB_Description = "Smooth rates with 95% limits, by Poisson Whittaker-Henderson"
Attribute TABLE_GRADUATE.VB_ProcData.VB_Invoke_Func = " \n20"
    TABLE_GRADUATE = XlactCall("TABLE_GRADUATE", Array(experience, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, opt11, val11, _
        opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function COUPLES_FIT(Optional ages, Optional times, Optional died, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, Optional opt4, _
        Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, Optional opt9, _
        Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, Optional val13, _
        Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute COUPLES_FIT.VB_Description = "Gompertz laws for two lives and their dependence, by maximum likelihood"
Attribute COUPLES_FIT.VB_ProcData.VB_Invoke_Func = " \n20"
    COUPLES_FIT = XlactCall("COUPLES_FIT", Array(ages, times, died, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, opt11, _
        val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function AGG_CLAIMS(Optional q, Optional benefit, Optional group, Optional shock, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, _
        Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, _
        Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, _
        Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute AGG_CLAIMS.VB_Description = "The exact distribution of a portfolio's total claims, with groups that share a shock"
Attribute AGG_CLAIMS.VB_ProcData.VB_Invoke_Func = " \n20"
    AGG_CLAIMS = XlactCall("AGG_CLAIMS", Array(q, benefit, group, shock, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, _
        opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function AGG_STATS(Optional q, Optional benefit, Optional group, Optional shock, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, _
        Optional val3, Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, _
        Optional val8, Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, _
        Optional opt13, Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute AGG_STATS.VB_Description = "The moments, quantile and TVaR of a portfolio's total claims"
Attribute AGG_STATS.VB_ProcData.VB_Invoke_Func = " \n20"
    AGG_STATS = XlactCall("AGG_STATS", Array(q, benefit, group, shock, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, _
        opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function AGG_QUANTILE(Optional distribution, Optional level, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, Optional opt4, _
        Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, Optional opt9, _
        Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, Optional val13, _
        Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute AGG_QUANTILE.VB_Description = "The least total claim whose cumulative probability reaches the level"
Attribute AGG_QUANTILE.VB_ProcData.VB_Invoke_Func = " \n20"
    AGG_QUANTILE = XlactCall("AGG_QUANTILE", Array(distribution, level, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, opt11, _
        val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function AGG_TVAR(Optional distribution, Optional level, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, Optional opt4, _
        Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, Optional opt9, _
        Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, Optional val13, _
        Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute AGG_TVAR.VB_Description = "Tail value at risk: the mean total claim in the worst (1 - level) of outcomes"
Attribute AGG_TVAR.VB_ProcData.VB_Invoke_Func = " \n20"
    AGG_TVAR = XlactCall("AGG_TVAR", Array(distribution, level, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, val10, opt11, _
        val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function AGG_STOPLOSS(Optional distribution, Optional retention, Optional limit, Optional opt1, Optional val1, Optional opt2, Optional val2, Optional opt3, Optional val3, _
        Optional opt4, Optional val4, Optional opt5, Optional val5, Optional opt6, Optional val6, Optional opt7, Optional val7, Optional opt8, Optional val8, _
        Optional opt9, Optional val9, Optional opt10, Optional val10, Optional opt11, Optional val11, Optional opt12, Optional val12, Optional opt13, _
        Optional val13, Optional opt14, Optional val14, Optional opt15, Optional val15, Optional opt16, Optional val16) As Variant
Attribute AGG_STOPLOSS.VB_Description = "Net stop-loss premium: the mean excess of total claims over the retention, up to the limit"
Attribute AGG_STOPLOSS.VB_ProcData.VB_Invoke_Func = " \n20"
    AGG_STOPLOSS = XlactCall("AGG_STOPLOSS", Array(distribution, retention, limit, opt1, val1, opt2, val2, opt3, val3, opt4, val4, opt5, val5, opt6, val6, opt7, val7, opt8, val8, opt9, val9, opt10, _
        val10, opt11, val11, opt12, val12, opt13, val13, opt14, val14, opt15, val15, opt16, val16))
End Function

Public Function XLACT_HELP(Optional function_name) As Variant
Attribute XLACT_HELP.VB_Description = "The list of functions, or one function's arguments and options"
Attribute XLACT_HELP.VB_ProcData.VB_Invoke_Func = " \n20"
    XLACT_HELP = XlactCall("XLACT_HELP", Array(function_name))
End Function

Public Function XLACT_TABLES(Optional search) As Variant
Attribute XLACT_TABLES.VB_Description = "The named tables; a search also covers the SOA collection, where it is installed"
Attribute XLACT_TABLES.VB_ProcData.VB_Invoke_Func = " \n20"
    XLACT_TABLES = XlactCall("XLACT_TABLES", Array(search))
End Function

Public Function XLACT_WHY(Optional cell) As Variant
Attribute XLACT_WHY.VB_Description = "The reason for the error in a cell"
Attribute XLACT_WHY.VB_ProcData.VB_Invoke_Func = " \n20"
    XLACT_WHY = XlactWhy(cell)
End Function

Public Function XLACT_VERSION() As Variant
Attribute XLACT_VERSION.VB_Description = "The version of xlactuary"
Attribute XLACT_VERSION.VB_ProcData.VB_Invoke_Func = " \n20"
    XLACT_VERSION = XlactCall("XLACT_VERSION", Array())
End Function
